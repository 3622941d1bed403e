#include "core/estimate/fused/fusion/hysteresis.h"

#include <algorithm>

namespace dv {

Shape Hysteresis::update(const Posterior& posterior, float quantile, const DecisionTuning& tuning) {
  const double low = posterior.quantile(quantile);
  const double high = posterior.quantile(tuning.high_quantile);

  // The amount that keeps the outer loss as it is, under the form that is believed now.
  constexpr double kOuterSquaredRadius = 0.75;
  const Shape outer = components_at(kOuterSquaredRadius);
  double amount = outer_loss_ / outer[0];
  for (int round = 0; round < 3 && amount > 0; ++round) {
    amount *= outer_loss_ / std::max(posterior.shape(amount).dot(outer), outer_loss_ / 2);
  }
  Shape shown = posterior.shape(std::max(low, std::min(amount, high)));
  outer_loss_ = shown.dot(outer);
  return shown;
}

}  // namespace dv
