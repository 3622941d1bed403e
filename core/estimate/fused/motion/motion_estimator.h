#pragma once

#include "core/estimate/fused/motion/pair_fit.h"
#include "core/estimate/fused/motion/tracker.h"

namespace dv {

class MotionEstimator {
 public:
  /// `usable` is as for the Tracker. `placement` says which radius a point has.
  void observe(const Thumbnail& thumbnail, const float* usable, const Placement& placement,
               bool follows_gap, MotionReport& report);

 private:
  Tracker tracker_;
  TrackPairs pairs_;
};

}  // namespace dv
