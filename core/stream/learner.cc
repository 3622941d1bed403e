#include "stream/learner.h"

#include <cmath>

#include "falloff/formula.h"

namespace dv {
namespace {

using namespace std::chrono_literals;

/// How long the analysis may run beside the stream, if the next keyframe does not come first.
constexpr Ticks kLatency = 200ms;

/// Containers round timestamps to milliseconds. A frame this much early is on time.
constexpr Ticks kSlack = 1ms;

/// An estimate this confident, whose corner loss is this many stops from a profile's, is of another
/// lens or setting: that is three times the error that its confidence speaks of.
constexpr float kCredible = 0.6F;
constexpr double kContradiction = 0.3;

bool contradicts(const Estimate& estimate, const Falloff& standing) {
  return estimate.new_lens ||
         (estimate.confidence > kCredible &&
          std::abs(estimate.falloff.corner_loss() - standing.corner_loss()) > kContradiction);
}

bool center_given(const Options& options) {
  return options.given("center_x") || options.given("center_y");
}

}  // namespace

void Learner::observe(const Input& input, const Options& options) {
  const auto& [format, frame, gpu] = input;
  const Ticks step = clock_.advance(frame);
  if (const double aspect = format.geometry.display_aspect(); aspect_ != aspect) {
    aspect_ = aspect;
    if (standing_) rest_at_start();
  }
  if (options.freeze) {
    follows_gap_ = true;
    return;
  }
  const bool due = is_due(frame, options);
  const bool wait = !options.live && (due || clock_.now() + kSlack >= submitted_ + kLatency);
  fetch(gpu, wait);
  if (options.live || wait) collect(wait);

  if (due && !analyst_.busy()) {
    const bool first = !method_;
    submit(input, options);
    if (first && !options.live && !standing_) {
      fetch(gpu, true);
      collect(true);
      smoother_.arrive();
    }
  }
  smoother_.advance(to_seconds(step), options.smoothing);
}

bool Learner::is_due(const devignette_frame& frame, const Options& options) const {
  if (follows_gap_ || method_ != options.estimator) return true;
  if (options.cadence == Cadence::kKeyframes) return (frame.flags & DEVIGNETTE_FRAME_KEY) != 0;
  return clock_.now() + kSlack >= last_slot_ + to_ticks(options.interval);
}

void Learner::submit(const Input& input, const Options& options) {
  const Ticks now = clock_.now();
  const Circumstances circumstances{given_axis(options), !center_given(options), to_seconds(now),
                                    follows_gap_};
  analyst_.submit(input, circumstances,
                  method_ == options.estimator ? std::nullopt : std::optional(options.estimator),
                  options.live);

  // Slots keep to a grid, so that the rate of analysis does not depend on the frame rate.
  const Ticks interval = std::max(to_ticks(options.interval), 1us);
  last_slot_ = follows_gap_ ? now : last_slot_ + (now + kSlack - last_slot_) / interval * interval;
  submitted_ = now;
  method_ = options.estimator;
  follows_gap_ = false;
}

void Learner::fetch(const devignette_gpu_reducer* gpu, bool wait) {
  if (!analyst_.awaits_gpu()) return;
  if (gpu != nullptr) return analyst_.fetch(*gpu, wait);
  analyst_.give_up();
  follows_gap_ = true;  // The frame that is lost may have been the first after one.
}

void Learner::collect(bool wait) {
  const auto analysis = analyst_.collect(wait);
  if (!analysis || !method_) return;  // Without a method, the result dates from before a reset.
  bright_channel_ = analysis->bright_channel;
  ++analyses_;

  const Estimate& estimate = analysis->estimate;
  const bool other_lens =
      standing_ ? contradicts(estimate, smoother_.current()) : estimate.new_lens;
  if (standing_ && !other_lens && estimate.confidence <= confidence_) return;
  standing_ = false;
  smoother_.aim(estimate.falloff);
  if (other_lens) smoother_.hurry();
  confidence_ = estimate.confidence;
}

void Learner::start_from(const std::optional<Profile>& profile) {
  start_ = profile;
  if (!start_ && standing_) reset();
  rest_at_start();
}

void Learner::rest_at_start() {
  standing_ = start_.has_value();
  if (!start_) return;
  smoother_.rest_at(start_->falloff_for(aspect_.value_or(start_->aspect)));
  confidence_ = start_->confidence;
}

// No estimator finds a squeeze, so the profile's is kept. Its centre may be another lens's.
Axis Learner::given_axis(const Options& options) const {
  const double squeeze = start_ ? start_->squeeze_for(aspect_.value_or(start_->aspect)) : 1;
  return overridden({.squeeze = squeeze}, options);
}

void Learner::interrupt() {
  clock_.interrupt();
  follows_gap_ = true;
}

void Learner::reset() {
  smoother_ = Smoother();
  method_.reset();
  follows_gap_ = true;
  bright_channel_ = {};
  confidence_ = 0;
  rest_at_start();
}

void Learner::finish(const Options& options) {
  if (!options.freeze) {
    fetch(nullptr, true);
    collect(true);
    smoother_.arrive();
  }
  interrupt();
}

Falloff Learner::falloff(const Options& options) const {
  Falloff falloff = smoother_.current();
  falloff.axis = overridden(falloff.axis, options);
  falloff.axis.squeeze = given_axis(options).squeeze;
  return falloff;
}

std::optional<Profile> Learner::profile(const Options& options) const {
  if (!aspect_) return start_;
  const Falloff in_force = falloff(options);
  // A profile that was only cropped is passed on whole.
  if (standing_ && start_ && in_force == smoother_.current()) return start_;
  return Profile{in_force, *aspect_, confidence_};
}

}  // namespace dv
