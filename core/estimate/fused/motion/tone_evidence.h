// What tracks say about the camera's tone curve. Behind one, a point's level changes by the
// difference in fall-off times the curve's slope at that level.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/estimate/fused/lens/lens_shape.h"
#include "core/light/tone_curve.h"

namespace dv {

/// A tone curve, and the lens as mid grey shows it through that.
struct Tone {
  ToneCurve curve;
  Shape mid_grey;
};

/// Normal equations for a Shape, followed by what each knot's level adds to its amount.
struct ToneEvidence {
  static constexpr int kUnknowns = 3 + ToneCurve::kKnots;

  /// Keeps a share of what there is, and adds `more`.
  void accumulate(double keep, const ToneEvidence& more);

  /// The tone to correct in: none, unless it is clear. One that is `shown` may be less clear, and
  /// stays as it is until the evidence is visibly elsewhere.
  std::optional<Tone> decide(const ToneCurve& shown) const;

  Eigen::Matrix<double, kUnknowns, kUnknowns> information = decltype(information)::Zero();
  Eigen::Matrix<double, kUnknowns, 1> gradient = decltype(gradient)::Zero();
  double weighted_bias = 0;  ///< As in MotionEvidence. The weight is the amount's information.
};

}  // namespace dv
