#pragma once

#include "core/estimate/estimator.h"
#include "core/estimate/fused/fusion/fusion.h"
#include "core/estimate/fused/motion/motion_estimator.h"
#include "core/estimate/fused/single_frame/cell_grid.h"
#include "core/estimate/fused/single_frame/single_frame_estimator.h"
#include "core/scene/picture_area.h"

namespace dv {

/// Measures each thumbnail's motion, and some thumbnails by themselves, and leaves it to Fusion to
/// say what that means. docs/how-it-works.md gives the equations.
class FusedEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const Circumstances& circumstances) override;

 private:
  Geometry geometry_;
  Axis given_axis_;
  PictureArea area_;
  Eigen::Vector2d found_center_ = Eigen::Vector2d::Zero();

  CellMeter meter_;
  MotionEstimator motion_;
  SingleFrameEstimator single_frame_;
  Fusion fusion_;
};

}  // namespace dv
