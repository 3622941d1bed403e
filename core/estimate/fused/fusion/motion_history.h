#pragma once

#include "core/estimate/fused/motion/motion_estimator.h"

namespace dv {

/// The motion of about the last minute in which there was good motion.
struct MotionHistory {
  /// Good motion displaces old evidence, but no amount of poor motion does.
  void add(const MotionReport& news, const Placement& placement);
  void add(const MotionHistory& later);

  ShapeEvidence about(const Placement& placement) const;

  MotionEvidence falloff;
  TintEvidence tint;
  ToneEvidence tone;
  /// Weighted sums of 1, of each thumbnail's own amount, and of its square.
  Eigen::Vector3d moments = Eigen::Vector3d::Zero();
  double typical_weight = 0;  ///< Of one thumbnail's evidence, when there is good motion.
};

}  // namespace dv
