#pragma once

#include "core/kernel/kernel_transfer.h"
#include "core/options/options.h"

namespace dv {

/// What is to correct the pixels.
enum class Shader { kCpu, kGpu };

/// How to treat each pixel, beside its gain.
struct Treatment {
  /// Whether code values need only be multiplied by the table.
  bool is_multiply() const { return is(Transfer::kLinear) && !soft && !show_gain; }
  bool is(Transfer formula) const { return transfer == static_cast<int>(formula); }

  /// Linear too if the gain table acts on code values.
  KernelTransfer transfer = static_cast<int>(Transfer::kLinear);
  bool soft = false;
  bool dither = true;
  bool show_gain = false;
};

}  // namespace dv
