#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/estimate/fused/lens/amount_curve.h"
#include "core/estimate/fused/lens/lens_shape.h"

namespace dv {

/// What pictures say of the lens without motion. By default, nothing.
struct FrameLikelihood {
  /// Moves a `share` of the way to `other`.
  void blend(const FrameLikelihood& other, float share) {
    log_likelihood += share * (other.log_likelihood - log_likelihood);
    shapes += share * (other.shapes - shapes);
    sigmas += share * (other.sigmas - sigmas);
  }

  /// What the same picture would say through a lens that had gained `change`.
  void shift(const Eigen::Vector3f& change) {
    shapes.col(kLuminance) += change;
    const AmountCurve before = log_likelihood;
    for (int index = 0; index < kAmounts; ++index) {
      const float place = index - change[0] / kAmountStep;
      const int left = std::clamp(static_cast<int>(place), 0, kAmounts - 2);
      log_likelihood[index] = std::lerp(before[left], before[left + 1], place - left);
    }
  }

  AmountCurve log_likelihood = AmountCurve::Zero();  ///< Of the luminance's amount.
  Eigen::Matrix3f shapes = Eigen::Matrix3f::Zero();  ///< The likeliest Shape of each Channel.
  Eigen::Array3f sigmas = Eigen::Array3f::Ones();    ///< The scale of each one's error, in stops.
};

/// Joins likelihoods, each raised to a power. Their shapes are averaged by precision.
class LikelihoodProduct {
 public:
  void multiply(const FrameLikelihood& factor, float power) {
    const Eigen::Array3f precision = power / factor.sigmas.square();
    sum_.log_likelihood += power * factor.log_likelihood;
    sum_.shapes += factor.shapes * precision.matrix().asDiagonal();
    precision_ += precision;
  }

  /// It needs a factor.
  FrameLikelihood result() const {
    return {sum_.log_likelihood, sum_.shapes * precision_.inverse().matrix().asDiagonal(),
            precision_.rsqrt()};
  }

 private:
  FrameLikelihood sum_;
  Eigen::Array3f precision_ = Eigen::Array3f::Zero();
};

}  // namespace dv
