#include "core/stream/lens_track.h"

#include <utility>

namespace dv {

void LensTrack::start_from(const std::optional<Anchor>& anchor) {
  anchor_ = anchor;
  if (anchor_) longest_ = {};
  rest_at_anchor();
}

void LensTrack::move_start(const Falloff& falloff) {
  if (anchor_) anchor_->move_to(falloff);
  rest_at_anchor();
}

void LensTrack::rest_at_anchor() {
  const std::optional<LensEstimate> anchored = anchor_ ? anchor_->in_force() : std::nullopt;
  if (!anchored) return;
  smoother_.rest_at(anchored->falloff);
  aim(*anchored);
}

void LensTrack::forget() {
  smoother_ = Smoother();
  timer_ = {};
  confidence_ = 0;
  renumber();
  if (anchor_) start_from(anchor_->afresh());
}

void LensTrack::renumber() {
  lens_.reset();
  longest_ = {};
  if (anchor_) anchor_->renumber();
}

Estimate LensTrack::take(Estimate estimate, Ticks time) {
  const double seconds = lens_ ? to_seconds(time - time_) : 0;
  time_ = time;
  const bool stood = is_standing();
  if (anchor_) {
    anchor_->observe(estimate, seconds);
    if (const auto anchored = anchor_->in_force()) estimate.shown = estimate.believed = *anchored;
  }
  longest_.add(estimate, estimate.shown, seconds);
  aim(estimate.shown);
  const bool other_lens =
      std::exchange(lens_, estimate.lens).value_or(estimate.lens) != estimate.lens;
  if (other_lens || estimate.change.amount != 0 || stood != is_standing()) smoother_.hurry();
  return estimate;
}

void LensTrack::aim(const LensEstimate& estimate) {
  smoother_.aim(estimate.falloff);
  confidence_ = estimate.confidence;
  timer_.note(confidence_);
}

void LensTrack::advance(double seconds, double smoothing) {
  smoother_.advance(seconds, smoothing);
  timer_.advance(seconds);
}

void LensTrack::finish(const LensEstimate* better) {
  if (better != nullptr) {
    aim(*better);
    longest_ = {};
  }
  smoother_.arrive();
  timer_.expire();
}

LensEstimate LensTrack::longest() const {
  const LensEstimate* earlier = longest_.earlier();
  return earlier != nullptr ? *earlier : LensEstimate{falloff(), confidence_};
}

}  // namespace dv
