#include "core/estimate/fused/fusion/motion_history.h"

#include <algorithm>
#include <cmath>

namespace dv {

MotionHistory::MotionHistory(const MotionReport& report, const MotionTuning& tuning,
                             const TintTuning& tint_tuning) {
  for (const PairEvidence& pair : report.pairs) {
    if (pair.information <= 0) continue;
    const double pair_bias =
        pair.scatter * (tuning.scatter_bias + tuning.scatter_growth * pair.scatter) +
        tuning.approach_bias * pair.approach * pair.approach +
        tuning.uncovered_bias * pair.uncovered * pair.uncovered +
        tuning.still_bias * pair.still * pair.still;
    // What equations count for, if at face value they have `information` on the amount.
    const auto worth = [&](double information, double bias) {
      return 1 / (1 / pair.independent + information * bias * bias) / tuning.redundancy;
    };
    const double share = worth(pair.information, pair_bias);
    falloff.accumulate(1, pair.falloff, share);
    weight += share * pair.information;
    weighted_bias += share * pair.information * pair_bias;
    tone.accumulate(1, pair.tone, worth(pair.tone.information(0, 0), pair_bias));
    for (int c = 0; c < 2; ++c) {
      const double information = pair.tint[c].information(0, 0);
      tint[c].accumulate(1, pair.tint[c], worth(information, tint_tuning.motion_bias * pair_bias));
    }
  }
  typical_weight = weight;
}

void MotionHistory::add(const MotionHistory& later) {
  if (later.weight == 0) return;
  constexpr double kMemory = 300;  // Thumbnails with good motion.
  // What counts as good fades ten times as slowly.
  typical_weight = std::max(later.typical_weight, typical_weight * (1 - 1 / (10 * kMemory)));
  accumulate(std::exp(-later.weight / typical_weight / kMemory), later);
}

void MotionHistory::accumulate(double keep, const MotionHistory& more) {
  falloff.accumulate(keep, more.falloff);
  tone.accumulate(keep, more.tone);
  for (int c = 0; c < 2; ++c) tint[c].accumulate(keep, more.tint[c]);
  weight = keep * weight + more.weight;
  weighted_bias = keep * weighted_bias + more.weighted_bias;
}

void MotionHistory::shift(const Shape& change, double variance, const Placement& placement) {
  falloff.gradient += falloff.information.lazyProduct((placement.projection() * change).eval());
  tone.gradient += tone.information.leftCols<3>() * change;
  const double keep = 1 / (1 + weight * variance);
  falloff.accumulate(keep, {});
  tone.accumulate(keep, {});
  weight *= keep;
  weighted_bias *= keep;
}

ShapeEvidence MotionHistory::about(const Placement& placement, const MotionTuning& tuning) const {
  if (weight == 0) return {};
  const double common = bias() * (tuning.common_bias + tuning.common_growth * bias());
  return placement.project(falloff).with_bias(
      common * Eigen::Vector3d(1, tuning.second_bias, tuning.third_bias));
}

Eigen::Vector2d MotionHistory::find_center(const Placement& current, bool toned,
                                           const MotionTuning& tuning) const {
  // Half-diagonals. A nearer centre is not worth the risk, and a farther one is a search gone
  // astray.
  constexpr double kLeastOffset = 0.04;
  constexpr double kGreatestOffset = 0.32;
  // Behind a tone curve, a scene's bright side loses less than its dark one, as if the centre lay
  // there. So the evidence then counts for this share.
  constexpr double kTonedTrust = 0.15;
  if (weight == 0) return {0, 0};
  const auto merit = [&](const Eigen::Vector2d& center) {
    const ShapeEvidence evidence =
        Placement{center, current.squeeze, current.radius}.project(falloff);
    return evidence.gradient.dot(ShapeEstimate(evidence).shape) / 2;
  };

  Eigen::Vector2d best = current.center;
  double most = merit(best);
  for (double step = 2 * kLeastOffset; step > kLeastOffset / 16;) {
    const Eigen::Vector2d from = best;
    for (const auto& [x, y] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const Eigen::Vector2d trial = from + step * Eigen::Vector2d(x, y);
      if (const double value = merit(trial); value > most) {
        most = value;
        best = trial;
      }
    }
    if (best.norm() > kGreatestOffset) return {0, 0};
    if (best == from) step /= 2;
  }
  // The centre shows only faintly, so it takes clean motion.
  const double lead = (most - merit({0, 0})) * (toned ? kTonedTrust : 1) *
                      std::pow(tuning.center_bias / bias(), 2) /
                      (1 + weight * bias() * bias() / tuning.center_saturation);
  const bool clear =
      best.norm() > kLeastOffset && lead > (current.center.isZero() ? 1 : kKeepShare);
  return clear ? best : Eigen::Vector2d::Zero();
}

}  // namespace dv
