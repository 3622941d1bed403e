#include "core/estimate/fused/motion/tint_evidence.h"

#include <cmath>

namespace dv {
namespace {

/// A lens has one tint wherever it looks, and haze or coloured light has not. So this share of the
/// measurements' scatter counts as an error that no repeating removes.
constexpr double kTintDispersion = 0.3;

/// Sigmas from neutral at which a tint is taken, and down to which it is kept.
constexpr double kSigmasToTake = 5;
constexpr double kSigmasToKeep = 2.5;

/// RMS stops. A fainter tint is not worth the risk: its corner is 4 % off.
constexpr double kFaintestTint = 0.02;

}  // namespace

void TintEvidence::accumulate(double keep, const TintEvidence& more) {
  weight = keep * weight + more.weight;
  sum = keep * sum + more.sum;
  squares = keep * squares + more.squares;
  weighted_bias = keep * weighted_bias + more.weighted_bias;
}

Tint TintEvidence::decide(const Tint& shown) const {
  if ((weight == 0).any()) return Tint::Zero();
  const Tint mean = sum / weight;
  const Eigen::Array2d scatter = (squares / weight - mean.square()).max(0);
  const Eigen::Array2d variance =
      1 / weight + (weighted_bias / weight).square() + kTintDispersion * kTintDispersion * scatter;
  const double sigmas = std::sqrt(((mean.abs() - kFaintestTint).max(0).square() / variance).sum());
  if (sigmas < ((shown == 0).all() ? kSigmasToTake : kSigmasToKeep)) return Tint::Zero();
  // Each channel is drawn toward neutral as far as it is in doubt.
  return mean * mean.square() / (mean.square() + variance);
}

}  // namespace dv
