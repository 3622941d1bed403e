#pragma once

#include <array>

namespace dv {

/// The S-curve, knee or shoulder that a camera puts before its transfer curve.
///
/// A lens's stops show in the picture multiplied by the curve's slope. Only ratios of slopes can be
/// measured, so the slope is 1 at mid grey, and a Falloff is as mid grey shows it.
struct ToneCurve {
  static constexpr int kKnots = 9;
  static constexpr int kMidGrey = kKnots / 2;
  static constexpr float kLeastSlope = 0.125F;
  static constexpr float kGreatestSlope = 4;

  using Knots = std::array<double, kKnots>;

  /// Knots lie at even steps of this from 0 to 1: the recorded light, coded with a gamma of 2.4.
  static double level_of(double recorded);
  /// Each knot's share in a value that is interpolated linearly at `level`.
  static Knots shares_at(double level);
  /// The natural logarithm of the scene's light is the sum of these, each over its knot's slope.
  static Knots log_terms(double recorded);

  /// Both lights are 1 at white.
  double scene_light(double recorded) const;
  double slope_at(double recorded) const;

  bool is_straight() const { return *this == ToneCurve(); }
  /// The greatest difference in a slope.
  float distance(const ToneCurve& other) const;

  bool operator==(const ToneCurve&) const = default;

  /// Recorded stops for each stop in the scene. Their inverses are interpolated.
  std::array<float, kKnots> slopes{1, 1, 1, 1, 1, 1, 1, 1, 1};
};

ToneCurve blend(const ToneCurve& from, const ToneCurve& to, float t);

}  // namespace dv
