#pragma once

#include <cmath>

#include "core/estimate/estimator.h"
#include "core/estimate/fused/fusion/motion_history.h"
#include "core/estimate/fused/fusion/posterior.h"
#include "core/estimate/fused/lens/lens_model.h"

namespace dv {

/// Whether two pictures, of these radii in half-diagonals, may be of one lens.
inline bool same_radius(double a, double b) {
  constexpr double kTolerance = 0.05;
  return std::abs(a - b) <= kTolerance;
}

/// All that has been seen of one lens.
struct LensEvidence {
  /// Decides the tone curve and the tint of `model`, which favour those that it has, and returns
  /// what is then believed of the shape.
  Posterior fit(const Prior& prior, double caution, const Tuning& tuning);

  FrameLikelihood views;
  MotionHistory motion;
  LensModel model;
  Geometry geometry;  ///< Of the thumbnails.
};

}  // namespace dv
