#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/lens/lens_shape.h"

namespace dv {

/// A weighted mean of measurements of the Tint.
struct TintEvidence {
  /// Keeps a share of what there is, and adds `more`.
  void accumulate(double keep, const TintEvidence& more);

  /// The tint to remove: none, unless it is clear. One that is `shown` may be less clear.
  Tint decide(const Tint& shown) const;

  Eigen::Array2d weight = Eigen::Array2d::Zero();  ///< The sum of the inverse variances.
  Eigen::Array2d sum = Eigen::Array2d::Zero();     ///< These three are weighted sums.
  Eigen::Array2d squares = Eigen::Array2d::Zero();
  Eigen::Array2d weighted_bias = Eigen::Array2d::Zero();  ///< The error that repeating leaves.
};

}  // namespace dv
