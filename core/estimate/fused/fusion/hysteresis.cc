#include "core/estimate/fused/fusion/hysteresis.h"

#include <algorithm>
#include <cmath>

namespace dv {

Shape Hysteresis::update(const Posterior& posterior, float quantile, double seconds,
                         const DecisionTuning& tuning) {
  const double low = posterior.quantile(quantile);
  const double high = posterior.quantile(tuning.high_quantile);
  high_ = std::max(high, std::lerp(high, high_, std::exp(-seconds / tuning.fall_seconds)));
  if (high_ < kAmountStep) high_ = 0;  // An exponential never gets there.

  // The amount that keeps the outer loss as it is, under the form that is believed now.
  constexpr double kOuterSquaredRadius = 0.85;
  const Shape outer = components_at(kOuterSquaredRadius);
  double amount = outer_loss_ / outer[0];
  for (int round = 0; round < 3 && amount > 0; ++round) {
    amount *= outer_loss_ / std::max(posterior.shape(amount).dot(outer), outer_loss_ / 2);
  }
  Shape shown = posterior.shape(std::max(low, std::min(amount, high_)));
  outer_loss_ = shown.dot(outer);
  return shown;
}

}  // namespace dv
