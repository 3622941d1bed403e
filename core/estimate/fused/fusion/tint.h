#pragma once

#include "core/estimate/fused/fusion/motion_history.h"
#include "core/estimate/fused/single_frame/frame_likelihood.h"

namespace dv {

/// The tint to remove: none, unless it is clear. One that is `shown` may be less clear.
Tint decide_tint(const FrameLikelihood& views, const MotionHistory& motion, const Tint& shown,
                 double caution, const TintTuning& tuning);

}  // namespace dv
