#pragma once

#include "estimate/estimator.h"
#include "estimate/fused/fusion/posterior.h"
#include "estimate/fused/fusion/view_memory.h"
#include "estimate/fused/motion/motion_evidence.h"
#include "estimate/fused/motion/tracker.h"
#include "estimate/fused/picture_area.h"
#include "estimate/fused/single_frame/cell_grid.h"
#include "estimate/fused/single_frame/view_judge.h"

namespace dv {

/// Single views and motion in one posterior. The lens is taken to stay the same from scene to
/// scene, until new evidence is too unlikely under it.
class FusedEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const Circumstances& circumstances) override;

 private:
  void settle_area(const Thumbnail& thumbnail, const Circumstances& circumstances);
  /// These return whether the lens has changed.
  bool learn_from_motion(const Geometry& thumbnail, double time);
  bool learn_from_view(const Thumbnail& thumbnail, double time);
  bool view_is_due(const Thumbnail& thumbnail, double time);
  void forget_lens();
  Axis axis(const Geometry& geometry) const;
  Falloff falloff(const Geometry& geometry) const;

  Geometry geometry_;
  PictureArea area_;
  Placement placement_;
  CellMeter meter_;

  ViewJudge judge_;
  ViewMemory views_;
  float last_exposure_ = 0;
  double last_judged_ = 0;
  int verdicts_since_cut_ = 0;

  Tracker tracker_;
  MotionEvidence motion_;
  MotionEvidence recent_motion_;
  double typical_weight_ = 0;  ///< Of one thumbnail's motion, when there is good motion.
  double vouched_until_ = -1;  ///< Motion has lately confirmed the lens, so no view can unseat it.
  int objections_ = 0;

  Posterior posterior_;
};

}  // namespace dv
