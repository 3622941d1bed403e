#pragma once

#include <optional>

#include "core/kernel/reference.h"

namespace dv {

/// sRGB and BT.709 are straight up to the signal `end`. Above it light is proportional to
/// (signal + offset)^gamma, so a gain g takes a signal c to (c + offset) g^(1/gamma) - offset.
struct Toe {
  static std::optional<Toe> of(int transfer) {
    if (transfer == DV_SRGB) return Toe{DV_SRGB_TOE, 0.055, 2.4};
    if (transfer == DV_BT709) return Toe{4.5 * DV_BT709_BETA, DV_BT709_ALPHA - 1, 1 / 0.45};
    return std::nullopt;
  }

  /// In the toe, joint() × (c / end)^(1/gamma) stands in for c + offset.
  double joint() const { return end + offset; }

  double end;
  double offset;
  double gamma;
};

}  // namespace dv
