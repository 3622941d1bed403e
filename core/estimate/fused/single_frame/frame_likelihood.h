#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/lens/amount_curve.h"

namespace dv {

/// What pictures say of the lens without motion. By default, nothing.
struct FrameLikelihood {
  /// Moves a `share` of the way to `other`.
  void blend(const FrameLikelihood& other, float share) {
    log_likelihood += share * (other.log_likelihood - log_likelihood);
    amount += share * (other.amount - amount);
    sigma += share * (other.sigma - sigma);
    form += share * (other.form - form);
  }

  AmountCurve log_likelihood = AmountCurve::Zero();
  float amount = 0;  ///< The least-squares fit, in RMS stops.
  float sigma = 1;   ///< The scale of its error.
  /// The other two components, less their usual values.
  Eigen::Vector2f form = Eigen::Vector2f::Zero();
};

}  // namespace dv
