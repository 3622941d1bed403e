#pragma once

#include "core/estimate/fused/motion/pair_fit.h"
#include "core/estimate/fused/motion/tracker.h"

namespace dv {

/// What the tracks show of one thumbnail and those just before it.
struct MotionReport {
  MotionEvidence falloff{};
  TintEvidence tint{};
  ToneEvidence tone{};

  int tracks = 0;                ///< In the last thumbnail.
  int followed = 0;              ///< Of those, into this one.
  bool camera_moves = false;     ///< Most points have left their places lately.
  double zoom = 0;               ///< The log of the magnification since the last thumbnail.
  bool falloff_changed = false;  ///< As with the iris. Nothing here dates from before the change.
};

class MotionEstimator {
 public:
  /// `usable` is as for the Tracker. `placement` says which radius a point has.
  MotionReport observe(const Thumbnail& thumbnail, const float* usable, const Placement& placement,
                       bool follows_gap);

 private:
  Tracker tracker_;
  TrackPairs pairs_;
};

}  // namespace dv
