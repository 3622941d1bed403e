#include "stream/learner.h"

#include "falloff/formula.h"

namespace dv {
namespace {

using namespace std::chrono_literals;

/// How long the analysis may run beside the stream, if the next keyframe does not come first.
constexpr Ticks kLatency = 200ms;

/// Containers round timestamps to milliseconds. A frame this much early is on time.
constexpr Ticks kSlack = 1ms;

bool center_given(const Options& options) {
  return options.given("center_x") || options.given("center_y");
}

}  // namespace

void Learner::observe(const Format& format, const devignette_frame& frame, const Options& options) {
  const Ticks step = clock_.advance(frame);
  if (options.freeze) {
    follows_gap_ = true;
    return;
  }
  const bool due = is_due(frame, options);
  if (options.live || due || clock_.now() + kSlack >= submitted_ + kLatency) collect(!options.live);

  if (due && !analyst_.busy()) {
    const bool first = !method_;
    submit(format, frame, options);
    if (first && !options.live) {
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

void Learner::submit(const Format& format, const devignette_frame& frame, const Options& options) {
  const Ticks now = clock_.now();
  const Circumstances circumstances{axis_from(options), !center_given(options), to_seconds(now),
                                    follows_gap_};
  analyst_.submit(format, frame, circumstances,
                  method_ == options.estimator ? std::nullopt : std::optional(options.estimator));

  // Slots keep to a grid, so that the rate of analysis does not depend on the frame rate.
  const Ticks interval = std::max(to_ticks(options.interval), 1us);
  last_slot_ = follows_gap_ ? now : last_slot_ + (now + kSlack - last_slot_) / interval * interval;
  submitted_ = now;
  method_ = options.estimator;
  follows_gap_ = false;
}

void Learner::collect(bool wait) {
  const auto estimate = analyst_.collect(wait);
  if (!estimate || !method_) return;  // Without a method, the result dates from before a reset.
  smoother_.aim(estimate->falloff);
  if (estimate->new_lens) smoother_.hurry();
  confidence_ = estimate->confidence;
  ++analyses_;
}

void Learner::interrupt() {
  clock_.interrupt();
  follows_gap_ = true;
}

void Learner::reset() {
  smoother_ = Smoother();
  method_.reset();
  follows_gap_ = true;
  confidence_ = 0;
}

void Learner::finish(const Options& options) {
  if (!options.freeze) {
    collect(true);
    smoother_.arrive();
  }
  interrupt();
}

Falloff Learner::falloff(const Options& options) const {
  Falloff falloff = smoother_.current();
  falloff.axis.squeeze = options.squeeze;
  if (center_given(options)) falloff.axis = axis_from(options);
  return falloff;
}

}  // namespace dv
