// Transfer curves as tables small enough to look up within SIMD registers.
#pragma once

#include <array>
#include <functional>

#include "options/options.h"

namespace dv {

/// A quartic for each of 16 octaves. A float's exponent picks one, and its mantissa is the
/// argument. For transfer curves that is right to about a tenth of a 10-bit code.
struct OctaveCurve {
  static constexpr int kOctaves = 16;
  static constexpr int kTerms = 5;

  OctaveCurve() = default;
  /// Covers arguments up to `top`. `joint`, where the function changes its formula, is made to
  /// fall between two octaves.
  OctaveCurve(const std::function<double(double)>& function, double top, double joint = 1);

  float scale = 1;   ///< On the argument, first.
  float lowest = 0;  ///< Bounds of the scaled argument.
  float highest = 0;
  alignas(64) std::array<std::array<float, kOctaves>, kTerms> terms{};  ///< From the constant up.
};

/// The kernel's curves, by way of light^(1/2.4). That spans few enough octaves even for PQ, and a
/// gain on light is still a gain there.
struct TransferTables {
  /// The gains that `root` covers.
  static constexpr float kLeastGain = 1.0F / 1024;
  static constexpr float kGreatestGain = 64;

  explicit TransferTables(Transfer curve);

  Transfer transfer;
  OctaveCurve decode;  ///< From code values.
  OctaveCurve encode;
  OctaveCurve power;  ///< To light.
  OctaveCurve root;   ///< From a gain on light. It includes `encode.scale`.
};

}  // namespace dv
