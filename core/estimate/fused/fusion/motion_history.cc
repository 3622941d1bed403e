#include "core/estimate/fused/fusion/motion_history.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

constexpr double kMotionMemory = 300;  // Thumbnails with good motion.

/// Where single thumbnails disagree, the scene is at work, and their mean is biased too: by this
/// share of their standard deviation.
constexpr double kDispersion = 0.2;

}  // namespace

void MotionHistory::add(const MotionReport& news, const Placement& placement) {
  if (news.falloff.weight == 0) return;
  typical_weight = std::max(news.falloff.weight, typical_weight * (1 - 1 / kMotionMemory / 10));
  const double keep = 1 - news.falloff.weight / typical_weight / kMotionMemory;
  falloff.accumulate(keep, news.falloff);
  tint.accumulate(keep, news.tint);
  tone.accumulate(keep, news.tone);
  const double amount = news.falloff.about(placement).fit().shape[0];
  moments = keep * moments + news.falloff.weight * Eigen::Vector3d(1, amount, amount * amount);
}

void MotionHistory::add(const MotionHistory& later) {
  if (later.falloff.weight == 0) return;
  typical_weight = std::max(typical_weight, later.typical_weight);
  const double keep = std::exp(-later.falloff.weight / typical_weight / kMotionMemory);
  falloff.accumulate(keep, later.falloff);
  tint.accumulate(keep, later.tint);
  tone.accumulate(keep, later.tone);
  moments = keep * moments + later.moments;
}

ShapeEvidence MotionHistory::about(const Placement& placement) const {
  if (falloff.weight == 0) return {};
  const double variance = moments[2] / moments[0] - std::pow(moments[1] / moments[0], 2);
  return falloff.about(placement, kDispersion * std::sqrt(std::max(variance, 0.0)));
}

}  // namespace dv
