#include "estimate/fused/fusion/hysteresis.h"

#include <algorithm>
#include <cmath>

#include "tune.h"

namespace dv {
namespace {

TUNE(kFirstQuantile, 0.2);
TUNE(kLastQuantile, 0.4);
TUNE(kMaturing, 2);
TUNE(kHighQuantile, 0.93);
TUNE(kPersistence, 0.5);
TUNE(kProvisional, 0.1);
TUNE(kFallPersistence, 1);

constexpr double kOuterSquaredRadius = 0.85;

}  // namespace

Shape Hysteresis::update(const Posterior& posterior, double seconds, bool evidence_flows) {
  age_ += seconds;
  const double youth = std::exp(-age_ / kMaturing);
  const double low = evidence_flows
                         ? posterior.cautious_quantile(std::lerp(kLastQuantile, kFirstQuantile, youth))
                         : posterior.decision();
  const double high = age_ < kProvisional ? low : posterior.quantile(kHighQuantile);
  const double share = age_ < kProvisional ? 1 : -std::expm1(-seconds / kPersistence);
  low_ += share * (low - low_);
  high_ += (age_ < kProvisional ? 1 : -std::expm1(-seconds / kFallPersistence)) * (high - high_);
  if (high_ < kAmountStep) high_ = 0;
  if (low_ < kAmountStep && low == 0) low_ = 0;

  const Shape outer = components_at(kOuterSquaredRadius);
  const double least = std::min(low, low_);
  const double most = std::max(high, high_);
  // The amount that keeps the outer loss as it is, under the form that is believed now.
  double amount = outer_loss_ / outer[0];
  for (int round = 0; round < 3 && amount > 0; ++round) {
    amount += (outer_loss_ - posterior.shape(amount).dot(outer)) / outer[0];
  }
  const Shape shown = posterior.shape(std::clamp(amount, least, std::max(least, most)));
  outer_loss_ = shown.dot(outer);
  return shown;
}

}  // namespace dv
