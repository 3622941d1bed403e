#include "core/estimate/fused/fusion/hysteresis.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

/// The interval's low end goes from the first of these quantiles to the second as the lens ages,
/// with this time constant in seconds.
constexpr double kYoungQuantile = 0.3;
constexpr double kMatureQuantile = 0.45;
constexpr double kMaturing = 2;

/// The high end. A new lens inherits no more of another's gain than the lower of these.
constexpr float kHighQuantile = 0.93F;
constexpr float kFirstHighQuantile = 0.56F;

/// Time constants in seconds: an end must stay where it is for about this long to move the gain.
constexpr double kRiseDelay = 0.25;
constexpr double kFallDelay = 0.5;

constexpr double kOuterSquaredRadius = 0.85;

/// Moves `mean` toward `value`. An exponential never reaches 0, so the last step is taken at once.
void average(double& mean, double value, double time_constants) {
  mean = std::lerp(value, mean, std::exp(-time_constants));
  if (value == 0 && mean < kAmountStep) mean = 0;
}

}  // namespace

Shape Hysteresis::update(const Posterior& posterior, const Shape& on_screen, double seconds,
                         bool evidence_flows) {
  age_ += seconds;
  const double quantile = std::lerp(kMatureQuantile, kYoungQuantile, std::exp(-age_ / kMaturing));
  const double low = evidence_flows ? posterior.cautious_quantile(quantile) : posterior.decision();
  const double high = posterior.quantile(outer_loss_ ? kHighQuantile : kFirstHighQuantile);
  average(low_, low, outer_loss_ ? seconds / kRiseDelay : INFINITY);
  average(high_, high, outer_loss_ ? seconds / kFallDelay : INFINITY);

  // The amount that keeps the outer loss as it is, under the form that is believed now.
  const Shape outer = components_at(kOuterSquaredRadius);
  const double kept = outer_loss_.value_or(on_screen.dot(outer));
  double amount = kept / outer[0];
  for (int round = 0; round < 3 && amount > 0; ++round) {
    amount += (kept - posterior.shape(amount).dot(outer)) / outer[0];
  }
  const double least = std::min(low, low_);
  Shape shown = posterior.shape(std::clamp(amount, least, std::max({least, high, high_})));
  outer_loss_ = shown.dot(outer);
  return shown;
}

}  // namespace dv
