#include "core/profile/shots.h"

#include <algorithm>
#include <cmath>

namespace dv {

double ShotList::Shot::change_after(double seconds) const {
  if (change.empty()) return 0;
  const auto next = std::ranges::upper_bound(change, seconds, {}, &Knot::after);
  if (next == change.begin()) return next->stops;
  const Knot& last = *(next - 1);
  if (next == change.end()) return last.stops;
  return std::lerp(last.stops, next->stops, (seconds - last.after) / (next->after - last.after));
}

LensEstimate ShotList::at(double time, double frame_duration) const {
  if (shots.empty()) return {};
  const auto shot = std::ranges::upper_bound(shots.begin() + 1, shots.end(),
                                             time + frame_duration / 2, {}, &Shot::start) -
                    1;
  const double frames = std::max(std::round((time - shot->start) / frame_duration), 0.0);
  const double seconds = frames * frame_duration;
  const double change = shot->change_after(seconds);
  const auto& [falloff, confidence] = lenses[shot->lens];
  LensEstimate estimate{falloff.changed(change, kOuterRadius), confidence};

  // Two estimates never quite meet, and without a cut to hide it the step would show.
  constexpr double kFadeSeconds = 0.5;
  if (shot->cut || shot == shots.begin() || seconds >= kFadeSeconds) return estimate;
  const Falloff before =
      lenses[(shot - 1)->lens].falloff.changed(change - shot->change_after(0), kOuterRadius);
  estimate.falloff = blend(before, estimate.falloff, static_cast<float>(seconds / kFadeSeconds));
  return estimate;
}

Profile Shots::at(double time) const {
  const auto [falloff, confidence] = parts[0].at(time, frame_duration);
  return {.falloff = falloff,
          .aspect = aspect,
          .confidence = confidence,
          .lenses = lenses,
          .second = parts[1].at(time, frame_duration).falloff,
          .origin = Profile::Origin::kEstimated};
}

bool Shots::covers(double time) const {
  const double middle = time + frame_duration / 2;
  return middle >= start() && middle < end;
}

}  // namespace dv
