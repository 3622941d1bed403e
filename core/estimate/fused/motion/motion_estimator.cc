#include "core/estimate/fused/motion/motion_estimator.h"

#include <algorithm>

namespace dv {
namespace {

/// Thumbnails between the two of a pair: few for fast pans, and many for slow ones.
constexpr std::array kLags = {1, 3, 6, Track::kLongestLag};

/// The fit of the tone curve is the dearest, and these serve it as well as all four.
constexpr std::array kToneLags = {3, Track::kLongestLag};

/// A slow zoom needs this long to stand out from the tracks' noise.
constexpr int kZoomLag = 6;

}  // namespace

MotionReport MotionEstimator::observe(const Thumbnail& thumbnail, const float* usable,
                                      const Placement& placement, bool follows_gap) {
  MotionReport report;
  if (follows_gap) tracker_.clear();
  report.tracks = static_cast<int>(tracker_.tracks().size());
  tracker_.update(thumbnail, usable);

  for (const int lag : kLags) {
    pairs_.gather(tracker_.tracks(), lag, thumbnail.geometry, placement);
    if (lag == 1) report.followed = static_cast<int>(pairs_.all().size());
    if (lag <= kZoomLag && pairs_.all().size() >= TrackPairs::kFewest) {
      report.zoom = pairs_.zoom() / lag;
    }
    report.camera_moves |= 2 * pairs_.moving().size() > pairs_.all().size();
    if (falloff_changed(pairs_)) {
      tracker_.truncate();
      return {.tracks = report.tracks, .followed = report.followed, .falloff_changed = true};
    }
    report.falloff.accumulate(1, fit_falloff(pairs_));
    report.tint.accumulate(1, fit_tint(pairs_));
    if (thumbnail.display_referred && std::ranges::count(kToneLags, lag) > 0) {
      report.tone.accumulate(1, fit_tone(pairs_));
    }
  }
  return report;
}

}  // namespace dv
