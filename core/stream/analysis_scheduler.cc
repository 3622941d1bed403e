#include "core/stream/analysis_scheduler.h"

#include <cmath>
#include <utility>

#include "core/falloff/formula.h"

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

bool contradicts(const LensEstimate& estimate, const Falloff& standing) {
  return estimate.confidence > kCredible &&
         std::abs(estimate.falloff.corner_loss() - standing.corner_loss()) > kContradiction;
}

bool center_given(const Options& options) {
  return options.given("center_x") || options.given("center_y");
}

}  // namespace

void AnalysisScheduler::observe(const Input& input, const Options& options) {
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
  if (shots_ && second_pass_) {
    follow(*shots_);
    return smoother_.advance(to_seconds(step), options.smoothing);
  }
  if (shots_) cuts_.observe(input, clock_.now());
  const bool due = is_due(frame, options);
  const bool wait = !options.live && (due || clock_.now() + kSlack >= submitted_ + kLatency);
  fetch(gpu, wait);
  if (options.live || wait) collect(wait);

  if (due && !worker_.busy()) {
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

bool AnalysisScheduler::is_due(const devignette_frame& frame, const Options& options) const {
  if (follows_gap_ || method_ != options.estimator) return true;
  if (options.cadence == Cadence::kKeyframes) return (frame.flags & DEVIGNETTE_FRAME_KEY) != 0;
  return clock_.now() + kSlack >= last_slot_ + to_ticks(options.interval);
}

void AnalysisScheduler::submit(const Input& input, const Options& options) {
  const Ticks now = clock_.now();
  const Circumstances circumstances{given_axis(options), !center_given(options), to_seconds(now),
                                    follows_gap_};
  worker_.submit(input, circumstances,
                 method_ == options.estimator ? std::nullopt : std::optional(options.estimator),
                 options.live);

  // Slots keep to a grid, so that the rate of analysis does not depend on the frame rate.
  const Ticks interval = std::max(to_ticks(options.interval), 1us);
  last_slot_ = follows_gap_ ? now : last_slot_ + (now + kSlack - last_slot_) / interval * interval;
  submitted_ = now;
  likeliest_cut_ = cuts_.take();
  if (method_ != options.estimator) lens_.reset();
  method_ = options.estimator;
  follows_gap_ = false;
}

void AnalysisScheduler::fetch(const devignette_gpu_reducer* gpu, bool wait) {
  if (!worker_.awaits_gpu()) return;
  if (gpu != nullptr) return worker_.fetch(*gpu, wait);
  worker_.give_up();
  follows_gap_ = true;  // The frame that is lost may have been the first after one.
}

void AnalysisScheduler::collect(bool wait) {
  const auto analysis = worker_.collect(wait);
  if (!analysis || !method_) return;  // Without a method, the result dates from before a reset.
  bright_channel_ = analysis->bright_channel;
  ++analyses_;

  const Estimate& estimate = analysis->estimate;
  if (shots_) shots_->add(estimate, likeliest_cut_);
  const LensEstimate& shown = estimate.shown;
  const bool other_lens = lens_.value_or(estimate.lens) != estimate.lens ||
                          (standing_ && contradicts(shown, smoother_.current()));
  lens_ = estimate.lens;
  if (standing_ && !other_lens && shown.confidence <= confidence_) return;
  standing_ = false;
  smoother_.aim(shown.falloff);
  if (other_lens) smoother_.hurry();
  confidence_ = shown.confidence;
}

void AnalysisScheduler::begin_first_pass() {
  reset();
  clock_ = {};
  shots_.emplace();
}

void AnalysisScheduler::begin_second_pass() {
  clock_ = {};
  second_pass_ = true;
  followed_ = nullptr;
}

void AnalysisScheduler::follow(const ShotList& shots) {
  const ShotList::Shot* shot = shots.shot_at(clock_.now());
  if (shot == nullptr || shot == std::exchange(followed_, shot)) return;
  aim_at_final(shots.estimate_of(*shot));
  if (shot->cut) smoother_.arrive();
  smoother_.hurry();
}

void AnalysisScheduler::aim_at_final(const LensEstimate& estimate) {
  LensEstimate best = estimate;
  standing_ = false;
  if (start_) {
    const Falloff profile = start_->falloff_for(aspect_.value_or(start_->aspect));
    standing_ = estimate.confidence <= start_->confidence && !contradicts(estimate, profile);
    if (standing_) best = {profile, start_->confidence};
  }
  smoother_.aim(best.falloff);
  confidence_ = best.confidence;
}

void AnalysisScheduler::start_from(const std::optional<Profile>& profile) {
  start_ = profile;
  if (!start_ && standing_) reset();
  rest_at_start();
}

void AnalysisScheduler::rest_at_start() {
  standing_ = start_.has_value();
  if (!start_) return;
  smoother_.rest_at(start_->falloff_for(aspect_.value_or(start_->aspect)));
  confidence_ = start_->confidence;
}

// No estimator finds a squeeze, so the profile's is kept. Its centre may be another lens's.
Axis AnalysisScheduler::given_axis(const Options& options) const {
  const double squeeze = start_ ? start_->squeeze_for(aspect_.value_or(start_->aspect)) : 1;
  return overridden({.squeeze = squeeze}, options);
}

void AnalysisScheduler::interrupt() {
  clock_.interrupt();
  follows_gap_ = true;
}

void AnalysisScheduler::reset() {
  smoother_ = Smoother();
  method_.reset();
  follows_gap_ = true;
  bright_channel_ = {};
  confidence_ = 0;
  lens_.reset();
  shots_.reset();
  second_pass_ = false;
  rest_at_start();
}

void AnalysisScheduler::finish(const Options& options) {
  if (!options.freeze) {
    fetch(nullptr, true);
    collect(true);
  }
  if (shots_ && !second_pass_) shots_->finish(clock_.end());
  if (!options.freeze) {
    if (shots_ && !shots_->lenses().empty()) aim_at_final(shots_->lenses().front().estimate);
    smoother_.arrive();
    followed_ = nullptr;
  }
  interrupt();
}

Falloff AnalysisScheduler::falloff(const Options& options) const {
  Falloff falloff = smoother_.current();
  falloff.axis = overridden(falloff.axis, options);
  falloff.axis.squeeze = given_axis(options).squeeze;
  return falloff;
}

std::optional<Profile> AnalysisScheduler::profile(const Options& options) const {
  if (!aspect_) return start_;
  const Falloff in_force = falloff(options);
  // A profile that was only cropped is passed on whole.
  if (standing_ && start_ && in_force == smoother_.current()) return start_;
  return Profile{in_force, *aspect_, confidence_};
}

}  // namespace dv
