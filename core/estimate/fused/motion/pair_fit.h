// What one pair of thumbnails says about the lens.
#pragma once

#include "core/estimate/fused/motion/motion_evidence.h"
#include "core/estimate/fused/motion/tint_evidence.h"
#include "core/estimate/fused/motion/tone_evidence.h"
#include "core/estimate/fused/motion/track_pairs.h"

namespace dv {

/// From the changes in level of the points that moved.
MotionEvidence fit_falloff(const TrackPairs& pairs);

/// From how those changes depend on the level.
ToneEvidence fit_tone(const TrackPairs& pairs);

/// From their changes in colour.
TintEvidence fit_tint(const TrackPairs& pairs);

/// Whether the fall-off itself has clearly changed between the two, as it does with the iris.
bool falloff_changed(const TrackPairs& pairs);

}  // namespace dv
