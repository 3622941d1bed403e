#pragma once

#include "core/light/response_curve.h"

namespace dv {

/// The kernel's `transfer` in C++: the number of one of its formulas, or DV_TABLE and the table.
struct KernelTransfer {
  constexpr KernelTransfer(int formula) : id(formula) {}
  explicit constexpr KernelTransfer(const ResponseCurve& curve) : id(-1), table(&curve) {}
  constexpr operator int() const { return id; }

  const ResponseCurve& curve() const {
    if (table == nullptr) __builtin_unreachable();  // The kernel asks only with DV_TABLE.
    return *table;
  }
  float black() const { return table != nullptr ? table->black() : 0; }

  int id;
  const ResponseCurve* table = nullptr;
};

}  // namespace dv

#define DV_TRANSFER dv::KernelTransfer
#define DV_BLACK(transfer) real((transfer).black())
#define DV_LOOK_UP(transfer, column, place) look_up((transfer).curve(), column, place)
