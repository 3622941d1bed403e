#pragma once

#include "core/estimate/estimator.h"
#include "core/estimate/fused/fusion/thumbnail_evidence.h"
#include "core/estimate/fused/motion/motion_estimator.h"
#include "core/estimate/fused/single_frame/single_frame_estimator.h"

namespace dv {

/// Measures thumbnails. Nothing here depends on the Tuning, so its results can be replayed.
class EvidenceMeter {
 public:
  /// `found_center` stands unless the user gave one.
  const ThumbnailEvidence& measure(const Thumbnail& thumbnail, const FrameContext& context,
                                   const Eigen::Vector2d& found_center);

  /// What the last thumbnail shows by itself. This takes longer than all the rest.
  FrameLikelihood view(const Thumbnail& thumbnail);

 private:
  ThumbnailEvidence evidence_;
  CellMeter cells_;
  MotionEstimator motion_;
  SingleFrameEstimator single_frame_;
};

}  // namespace dv
