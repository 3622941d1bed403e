#pragma once

#include <span>

#include "estimate/fused/motion/motion_evidence.h"
#include "estimate/fused/motion/tracker.h"

namespace dv {

/// Compares the newest thumbnail with the one `lag` before it, at the points that moved.
/// `placement` serves only to tell good points from bad.
MotionEvidence fit_pair(std::span<const Track> tracks, int lag, const Geometry& thumbnail,
                        const Placement& placement);

}  // namespace dv
