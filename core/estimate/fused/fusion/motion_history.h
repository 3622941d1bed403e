#pragma once

#include <array>

#include "core/estimate/fused/learnt/tuning.h"
#include "core/estimate/fused/motion/motion_report.h"

namespace dv {

/// A centre, a tint or a tone curve that is shown stays down to this share of the evidence that
/// brought it.
constexpr double kKeepShare = 0.3;

/// The sum of the pairs' evidence, each weighted by its bias, over about the last minute in which
/// there was good motion.
struct MotionHistory {
  MotionHistory() = default;
  /// Of one thumbnail.
  MotionHistory(const MotionReport& report, const MotionTuning& tuning,
                const TintTuning& tint_tuning);

  /// Good motion displaces old evidence, but no amount of poor motion does.
  void add(const MotionHistory& later);

  /// Keeps a share of what there is, and adds `more`.
  void accumulate(double keep, const MotionHistory& more);

  /// The lens has gained `change`, with an error of `variance` in its amount. The evidence moves
  /// with it, and fades by as much.
  void shift(const Shape& change, double variance, const Placement& placement);

  double bias() const { return weighted_bias / weight; }

  /// With the error that no amount of the same motion removes.
  ShapeEvidence about(const Placement& placement, const MotionTuning& tuning) const;

  /// The centre that fits best, or the middle of the frame unless that fits clearly worse. `toned`
  /// says that the camera has a tone curve.
  Eigen::Vector2d find_center(const Placement& current, bool toned,
                              const MotionTuning& tuning) const;

  PolynomialEvidence falloff;
  ToneEvidence tone;
  std::array<ShapeEvidence, 2> tint;
  double weight = 0;  ///< The information on the amount.
  double weighted_bias = 0;
  double typical_weight = 0;  ///< Of one thumbnail, when there is good motion.
};

}  // namespace dv
