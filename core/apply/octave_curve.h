// Transfer curves as tables small enough to look up within SIMD registers.
#pragma once

#include <array>
#include <functional>

#include "core/options/options.h"

namespace dv {

/// A quartic for each of eight octaves, as many as an AVX2 register holds. Their argument is the
/// float x · scale + offset, whose exponent picks one. An offset lets the first octave reach down
/// to zero.
struct OctaveCurve {
  static constexpr int kOctaves = 8;
  static constexpr int kTerms = 5;
  /// Where the first octave starts. This exponent's low bits are zero.
  static constexpr float kStart = 2;
  static constexpr float kEnd = kStart * (1 << kOctaves);

  OctaveCurve() = default;
  /// Covers arguments up to `last`, for which x · scale + offset must stay under kEnd.
  OctaveCurve(const std::function<double(double)>& function, double last, double octave_scale,
              double octave_offset = kStart);

  float scale = 1;
  float offset = 0;
  float end = 0;  ///< The last argument.
  /// From the constant up. Each row is padded to the widest vector.
  std::array<std::array<float, 2 * kOctaves>, kTerms> terms{};
};

/// The kernel's curves, by way of a value that is light^(1/gamma). A gain on light is still a gain
/// there. Together they are right to a third of a 10-bit code for HLG, and a fifth for the rest.
struct TransferTables {
  /// `root` covers these gains, with room to spare for rounding.
  static constexpr float kLeastGain = 0.13F;
  static constexpr float kGreatestGain = 31;

  explicit TransferTables(Transfer curve);

  /// If not, values are code values, and `decode` and `encode` are not needed.
  bool is_curved() const;

  Transfer transfer;
  double gamma;
  OctaveCurve decode;  ///< From code values.
  OctaveCurve encode;
  OctaveCurve power;  ///< To light.
  OctaveCurve root;   ///< From a gain on light. If `is_curved()`, it includes `encode.scale`.
};

}  // namespace dv
