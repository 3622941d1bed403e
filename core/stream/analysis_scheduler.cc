#include "core/stream/analysis_scheduler.h"

#include <algorithm>
#include <utility>

#include "core/error.h"
#include "core/falloff/formula.h"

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

void AnalysisScheduler::observe(const Input& input, const Framing& framing,
                                const Options& options) {
  const auto& [format, frame, gpu] = input;
  const Ticks step = clock_.advance(frame);
  if (std::exchange(framing_, framing) != framing) {
    for (int part = 0; start_ && part < kMostParts; ++part) {
      tracks_[part].move_start(start_in(*start_, part));
    }
  }
  divide(format);
  if (!first_pass_ && !options.save_shots.empty()) first_pass_.emplace();
  if (first_pass_) {
    first_pass_->observe(input, clock_.now(), step, clock_.timestamp(frame) + options.time_offset);
  }
  if (options.freeze) {
    follows_gap_ = true;
    return;
  }
  learn(input, options);
  for (LensTrack& track : tracks_) track.advance(to_seconds(step), options.smoothing);
}

void AnalysisScheduler::divide(const Format& format) {
  const Lenses lenses = format.parts() > 1 ? format.lenses : Lenses::kOne;
  if (std::exchange(lenses_, lenses) == lenses) return;
  method_.reset();
  for (LensTrack& track : tracks_) track.forget();
}

void AnalysisScheduler::learn(const Input& input, const Options& options) {
  const auto& [format, frame, gpu] = input;
  const bool due = is_due(frame, options);
  const bool wait = !options.live && (due || clock_.now() + kSlack >= submitted_ + kLatency);
  fetch(gpu, wait);
  if (options.live || wait) collect(wait);

  if (due && !worker_.busy()) {
    const bool first = !method_;
    submit(input, options);
    if (first && !options.live && !tracks_[0].is_standing()) {
      fetch(gpu, true);
      collect(true);
      for (LensTrack& track : tracks_) track.arrive();
    }
  }
}

bool AnalysisScheduler::is_due(const devignette_frame& frame, const Options& options) const {
  if (follows_gap_ || method_ != options.estimator) return true;
  if (options.cadence == Cadence::kKeyframes) return (frame.flags & DEVIGNETTE_FRAME_KEY) != 0;
  return clock_.now() + kSlack >= last_slot_ + to_ticks(options.interval);
}

void AnalysisScheduler::submit(const Input& input, const Options& options) {
  const Ticks now = clock_.now();
  // A crop that stretches a profile can give any squeeze, and no lens fits such a picture.
  static const devignette_option& kSqueezes = find_option("squeeze");
  Axis axis = given_axis(options);
  axis.squeeze = std::clamp(axis.squeeze, kSqueezes.min, kSqueezes.max);
  const FrameContext context{axis, !center_given(options), to_seconds(now), follows_gap_,
                             options.caution};
  worker_.submit(input, context,
                 method_ == options.estimator ? std::nullopt : std::optional(options.estimator),
                 options.live);

  // Slots keep to a grid, so that the rate of analysis does not depend on the frame rate.
  const Ticks interval = std::max(to_ticks(options.interval), 1us);
  last_slot_ = follows_gap_ ? now : last_slot_ + (now + kSlack - last_slot_) / interval * interval;
  submitted_ = now;
  if (first_pass_) first_pass_->note_analysis();
  if (method_ != options.estimator) std::ranges::for_each(tracks_, &LensTrack::renumber);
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
  for (int part = 0; part < analysis->parts; ++part) {
    const Estimate estimate = tracks_[part].take(analysis->estimates[part], submitted_);
    if (first_pass_) first_pass_->add(part, estimate, submitted_);
  }
}

void AnalysisScheduler::begin_first_pass() {
  reset();
  clock_ = {};
  first_pass_.emplace();
}

void AnalysisScheduler::add_to_batch(const Options& options) {
  if (!first_pass_) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "there is nothing to add to the batch; begin with pass 1");
  }
  if (options.estimator == Method::kRbc) {
    throw Error(DEVIGNETTE_ERROR_OPTION,
                "estimator=rbc judges each picture alone, and cannot weigh several recordings");
  }
  finish(options);
  Batch::Evidence evidence;
  for (int part = 0; !worker_.busy() && part < kMostParts; ++part) {
    const auto& lenses = first_pass_->lenses(part);
    if (!lenses.empty()) evidence[part] = worker_.evidence(part, lenses.front().id);
  }
  batch_.add(divided(), std::move(evidence));
}

Batch::Result AnalysisScheduler::finish_batch(const Options& options) {
  Batch::Result result = std::exchange(batch_, {}).result(!center_given(options), options.caution);
  if (result.framing && framing_) {
    framing_->aspect = result.framing->aspect;
    lenses_ = result.framing->lenses;
  }
  for (int part = 0; part < kMostParts; ++part) tracks_[part].finish(&result.estimates[part]);
  return result;
}

void AnalysisScheduler::start_from(const std::optional<Profile>& profile) {
  const bool stood = std::ranges::any_of(std::span(tracks_).first(lenses_ == Lenses::kOne ? 1 : 2),
                                         &LensTrack::is_standing);
  start_ = profile;
  for (int part = 0; part < kMostParts; ++part) {
    std::optional<Anchor> anchor;
    if (profile)
      anchor.emplace(LensEstimate{start_in(*profile, part), profile->confidence},
                     profile->is_measured());
    tracks_[part].start_from(anchor);
  }
  if (!profile && stood) reset();
}

Falloff AnalysisScheduler::start_in(const Profile& profile, int part) const {
  return profile.falloffs_for(framing_.value_or(profile.framing()))[part];
}

// The starting profile's centre is left out, since it may be another lens's.
Axis AnalysisScheduler::given_axis(const Options& options) const {
  return overridden({.squeeze = tracks_[0].squeeze()}, options);
}

void AnalysisScheduler::interrupt() {
  clock_.interrupt();
  follows_gap_ = true;
}

void AnalysisScheduler::pause() {
  fetch(nullptr, false);
  interrupt();
}

void AnalysisScheduler::reset() {
  method_.reset();
  follows_gap_ = true;
  bright_channel_ = {};
  first_pass_.reset();
  for (LensTrack& track : tracks_) track.forget();
}

void AnalysisScheduler::finish(const Options& options) {
  if (!options.freeze) {
    fetch(nullptr, true);
    collect(true);
  }
  if (first_pass_) first_pass_->finish(clock_.end(), divided());
  for (int part = 0; !options.freeze && part < kMostParts; ++part) {
    const bool listed = first_pass_ && !first_pass_->lenses(part).empty();
    tracks_[part].finish(listed ? &first_pass_->lenses(part).front().estimate : nullptr);
  }
  interrupt();
}

Falloff AnalysisScheduler::with_options(Falloff falloff, const Options& options) const {
  falloff.axis = overridden(falloff.axis, options);
  falloff.axis.squeeze = given_axis(options).squeeze;
  return falloff;
}

Falloffs AnalysisScheduler::falloffs(const Options& options) const {
  return {with_options(tracks_[0].falloff(), options), with_options(tracks_[1].falloff(), options)};
}

std::optional<Profile> AnalysisScheduler::profile(const Options& options) const {
  if (!framing_) return start_;
  const bool two = lenses_ != Lenses::kOne;
  const LensTrack& other = tracks_[two ? 1 : 0];
  const LensEstimate first = tracks_[0].longest();
  const LensEstimate second = other.longest();
  Profile learnt{.falloff = with_options(first.falloff, options),
                 .aspect = divided().part_aspect(),
                 .confidence = std::min(first.confidence, second.confidence),
                 .lenses = lenses_,
                 .second = two ? with_options(second.falloff, options) : Falloff(),
                 .origin = Profile::Origin::kEstimated};
  // A profile that was only cropped or turned is passed on whole.
  if (tracks_[0].is_start(learnt.falloff) && (!two || other.is_start(learnt.second))) return start_;
  if (!start_ && options.profile.empty()) return learnt;
  // A stream that starts from it with the same options will crop, turn and mirror it again.
  return learnt.before(framing_->reframing, start_ ? start_->aspect : learnt.aspect);
}

}  // namespace dv
