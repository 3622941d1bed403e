#include "core/estimate/fused/fusion/fusion.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/estimate/fused/fusion/tint.h"
#include "core/estimate/fused/fusion/tone.h"

namespace dv {
namespace {

/// A zoom by this log of the magnification ends a shot, with these odds of a new fall-off.
constexpr double kZoom = 0.2;
constexpr double kZoomOdds = 0.01;

/// A dark scene can pass for bars or an image circle, but seldom for so many seconds.
constexpr double kAreaSeconds = 2;

bool same_radius(double a, double b) {
  constexpr double kTolerance = 0.05;  // Half-diagonals.
  return std::abs(a - b) <= kTolerance;
}

}  // namespace

Fusion::Outcome Fusion::observe(const ThumbnailEvidence& evidence,
                                const std::function<FrameLikelihood()>& view) {
  const double time = evidence.context.time;
  follow_options(evidence.context);
  watch_area(evidence);
  if (shot_.id == 0) {
    context_.time = time;
    begin_shot(evidence, 1);
  }
  follow_shots(evidence);
  if (area_is_credible_) {
    (shot_.open ? shot_.motion : lenses_[current_].motion)
        .add({evidence.motion, tuning_.motion, tuning_.tint});
    if (schedule_.is_due(evidence.scene, time, evidence.motion.camera_moves)) {
      const int owner = shot_.open ? ViewMemory::kShot : current_;
      if (const auto known =
              views_.add(owner, evidence.scene, view(), time, schedule_.take(time))) {
        shot_.known_by = known;
      }
    }
  }
  const Outcome outcome = decide(evidence);
  context_ = evidence.context;
  return outcome;
}

void Fusion::follow_options(const FrameContext& context) {
  if (context.axis != context_.axis) views_.clear();
  if (context.caution == context_.caution) return;
  prior_ = Prior(tuning_, context.caution);
  for (Lens& lens : lenses_) {
    lens.hysteresis = {};
    lens.tint.setZero();
  }
}

void Fusion::follow_shots(const ThumbnailEvidence& evidence) {
  const MotionReport& motion = evidence.motion;
  const ShotTuning& tuning = tuning_.shot;
  cut_ = cuts_.is_cut(evidence.scene, motion, tuning_.cut);
  shot_.zoom += motion.zoom;

  const double lasted = evidence.context.time - shot_.start;
  const std::optional<PictureArea>& area = lenses_[current_].area;
  if (cut_) {
    begin_shot(evidence,
               tuning.change_odds *
                   std::pow(std::clamp(lasted / tuning.long_seconds, 0.1, 1.0), tuning.run_power));
  } else if (motion.falloff_changed) {
    begin_shot(evidence, 1);
    vacate(current_);
  } else if (std::abs(shot_.zoom) > kZoom) {
    begin_shot(evidence, kZoomOdds);
  } else if (schedule_.shot_has_views()) {
    if (area_is_credible_ && area && !same_radius(area->radius, evidence.area.radius)) {
      begin_shot(evidence, 1);
    } else if (lasted > tuning.open_seconds) {
      close_shot();
    }
  }
}

void Fusion::watch_area(const ThumbnailEvidence& evidence) {
  const float radius = evidence.area.radius;
  if (!same_radius(radius, area_radius_)) {
    area_radius_ = radius;
    area_since_ = evidence.context.time;
  }
  const auto has_it = [&](const Lens& lens) {
    return lens.area && same_radius(radius, lens.area->radius);
  };
  area_is_credible_ = shot_.id == 0 || same_radius(radius, 1) ||
                      evidence.context.time - area_since_ > kAreaSeconds ||
                      std::ranges::any_of(lenses_, has_it);
}

void Fusion::begin_shot(const ThumbnailEvidence& evidence, double change_odds) {
  close_shot();
  // A shot without evidence, such as a fade, passes its chance of a change on to the next.
  if (!schedule_.shot_has_views()) change_odds = std::max(change_odds, shot_.change_odds);
  shot_ = {.id = shot_.id + 1, .start = evidence.context.time, .change_odds = change_odds};
  schedule_.begin_shot(evidence.scene, evidence.context.time);
}

/// Gives the shot's evidence to its lens for good.
void Fusion::close_shot() {
  if (!std::exchange(shot_.open, false)) return;
  if (!schedule_.shot_has_views() && shot_.motion.weight == 0) return;
  Lens& lens = lenses_[current_];
  lens.motion.add(std::exchange(shot_.motion, {}));
  ++lens.shots;
  views_.transfer(ViewMemory::kShot, current_);
  if (std::ranges::count(lenses_, 0, &Lens::shots) == 0) {
    const auto* oldest = std::ranges::min_element(lenses_, {}, &Lens::last_seen);
    vacate(static_cast<int>(oldest - lenses_.data()));
  }
}

void Fusion::vacate(int lens) {
  lenses_[lens] = {.id = ++last_id_};
  views_.forget(lens);
}

Placement Fusion::placement_of(const Lens& lens, const ThumbnailEvidence& evidence) {
  return {lens.center, evidence.placement.squeeze, lens.area.value_or(evidence.area).radius};
}

/// Gives the open shot to the lens that is likeliest now.
void Fusion::choose_lens(const ThumbnailEvidence& evidence) {
  const auto* first_vacant = std::ranges::find(lenses_, 0, &Lens::shots);
  const int vacant =
      lenses_[current_].shots == 0 ? current_ : static_cast<int>(first_vacant - lenses_.data());
  const auto posterior = [&](int owner, const MotionHistory& motion, const Placement& placement) {
    return Posterior(prior_, views_.sum(owner), motion.about(placement, tuning_.motion), tuning_);
  };
  const Posterior shot = posterior(ViewMemory::kShot, shot_.motion, evidence.placement);
  int best = vacant;
  double most = -INFINITY;
  for (int index = 0; index < kLenses; ++index) {
    const Lens& lens = lenses_[index];
    const Placement placement = placement_of(lens, evidence);
    const bool known = lens.shots > 0 && same_radius(placement.radius, evidence.area.radius);
    if (!known && index != vacant) continue;
    double score = posterior(index, lens.motion, placement).log_predictive(shot);
    score += known ? tuning_.shot.shots_power * std::log(std::min(lens.shots, kLenses))
                   : std::log(shot_.change_odds);
    if (index == shot_.known_by) score += tuning_.shot.known_view_log_odds;
    if (index == current_) score += tuning_.shot.stay_log_odds;
    if (score > most) {
      most = score;
      best = index;
    }
  }
  // Whether the shot takes the vacant lens or gives it up, that one starts afresh.
  if (best != current_ && (best == vacant || current_ == vacant)) vacate(vacant);
  current_ = best;
}

Fusion::Outcome Fusion::decide(const ThumbnailEvidence& evidence) {
  const bool seen = area_is_credible_ && schedule_.shot_has_views();
  if (seen && shot_.open) choose_lens(evidence);
  Lens& lens = lenses_[current_];
  lens.last_seen = evidence.context.time;
  if (seen && (!lens.area || lens.shots == 0)) lens.area = evidence.area;

  MotionHistory motion = lens.motion;
  motion.add(shot_.motion);
  const FrameContext& context = evidence.context;
  if (!context.find_center) {
    lens.center = evidence.placement.center;
  } else if (std::floor(context.time) != std::floor(context_.time) || !context_.find_center) {
    // The search is the dearest step here, and once a second is enough.
    lens.center =
        motion.find_center(placement_of(lens, evidence), !lens.tone.is_straight(), tuning_.motion);
  }
  LensModel model{placement_of(lens, evidence), lens.area.value_or(evidence.area).round};
  if (!views_.has(current_) && !views_.has(ViewMemory::kShot) && motion.weight == 0) {
    return {model, model, lens.id, shot_.id, cut_};
  }

  const FrameLikelihood views = views_.sum(current_, ViewMemory::kShot);
  ShapeEvidence tracked = motion.about(model.placement, tuning_.motion);
  const std::optional<Tone> tone = decide_tone(motion, lens.tone);
  // Keep the tracks' precision, and move their mean to the mid-grey fit.
  if (tone) tracked.gradient = tracked.information * tone->mid_grey;
  model.tone = lens.tone = tone ? tone->curve : ToneCurve();
  model.tint = lens.tint = decide_tint(views, motion, lens.tint, context.caution, tuning_.tint);

  const Posterior posterior(prior_, views, tracked, tuning_);
  const auto with_shape = [&](const Shape& shape) {
    model.shape = shape;
    model.confidence = posterior.confidence(static_cast<float>(shape[0]));
    return model;
  };
  const Shape shown = lens.hysteresis.update(posterior, prior_.quantile, tuning_.decision);
  return {with_shape(shown), with_shape(posterior.shape(posterior.quantile(prior_.quantile))),
          lens.id, shot_.id, cut_};
}

}  // namespace dv
