#include "core/estimate/fused/fusion/fusion.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dv {
namespace {

/// A dark scene can pass for bars or an image circle, but seldom for so many seconds.
constexpr double kAreaSeconds = 2;

}  // namespace

Estimate Fusion::observe(const ThumbnailEvidence& evidence,
                         const std::function<FrameLikelihood()>& view) {
  const double time = evidence.context.time;
  geometry_ = evidence.geometry;
  follow_options(evidence.context);
  watch_area(evidence);
  if (shot_.id == 0) {
    context_.time = time;
    begin_shot(evidence, 1);
  }
  follow_shots(evidence);
  const Estimate estimate =
      decide(evidence, area_is_credible_ ? learn(evidence, view) : LensChange{});
  context_ = evidence.context;
  return estimate;
}

LensChange Fusion::learn(const ThumbnailEvidence& evidence,
                         const std::function<FrameLikelihood()>& view) {
  const double time = evidence.context.time;
  const double seconds = time - context_.time;
  const MotionHistory motion(evidence.motion, tuning_.motion, tuning_.tint);
  const bool due = schedule_.is_due(evidence.scene, time, evidence.motion.camera_moves);
  std::optional<FrameLikelihood> seen;
  if (due || (shot_.changes.is_suspected(tuning_.change) && schedule_.may_check(time))) {
    seen = view();
  }

  const Readings readings = shot_.witnesses.read(evidence, motion, seen, seconds, tuning_);
  const ChangeFilter::Change change =
      shot_.changes.observe(readings, evidence.motion.zoom, time, seconds, tuning_.change);
  if (change.amount != 0) shift_lens(change, evidence);
  (shot_.open ? shot_.motion : lenses_[current_].motion).add(motion);
  if (due && seen) take_view(*seen, evidence);
  return {change.amount, change.since, shot_.changes.doubt()};
}

void Fusion::shift_lens(const ChangeFilter::Change& change, const ThumbnailEvidence& evidence) {
  close_shot();
  Lens& lens = lenses_[current_];
  if (change.begins) {
    lens.id = ++last_id_;
    ++shot_.id;
  }
  // The form keeps its proportion, unless the lens is too faint to have shown one.
  const bool has_form = lens.shown.shape[0] > tuning_.prior.median_amount;
  const Shape shift =
      change.amount * (has_form ? Shape(lens.shown.shape / lens.shown.shape[0]) : Shape::UnitX());
  lens.motion.shift(shift, tuning_.change.fading * std::abs(change.amount),
                    placement_of(lens, evidence));
  views_.shift(current_, shift);
  lens.hysteresis.shift(change.amount);
  lens.change += change.amount;
}

void Fusion::take_view(const FrameLikelihood& view, const ThumbnailEvidence& evidence) {
  const double time = evidence.context.time;
  const bool stayed = schedule_.take(time);
  const int owner = shot_.open ? ViewMemory::kShot : current_;
  if (const auto known = views_.add(owner, evidence.scene, view, time, stayed)) {
    shot_.known_by = known;
  }
  // Heavy traffic can pass for the camera's own motion.
  const float likeness = evidence.scene.likeness(std::exchange(shot_.last_view, evidence.scene));
  if (!stayed && likeness < tuning_.view.same_likeness) shot_.watch = {};
  const Lens& lens = lenses_[current_];
  shot_.watch.add(view, lens.shown.shape[0], lens.change, time);
}

void Fusion::follow_options(const FrameContext& context) {
  if (context.axis != context_.axis) {
    views_.clear();
    shot_.witnesses = {};
    shot_.changes = {};
    shot_.watch = {};
  }
  if (context.caution == context_.caution) return;
  prior_ = Prior(tuning_, context.caution);
  for (Lens& lens : lenses_) {
    lens.hysteresis = {};
    lens.shown.tint.setZero();
  }
}

void Fusion::follow_shots(const ThumbnailEvidence& evidence) {
  const ShotTuning& tuning = tuning_.shot;
  cut_ = cuts_.is_cut(evidence, tuning_.cut);

  const double lasted = evidence.context.time - shot_.start;
  const std::optional<PictureArea>& area = lenses_[current_].area;
  if (cut_) {
    begin_shot(evidence,
               tuning.change_odds *
                   std::pow(std::clamp(lasted / tuning.long_seconds, 0.1, 1.0), tuning.run_power));
  } else if (shot_.watch.progress(evidence.context.time) > 1) {
    begin_shot(evidence, 1);
    vacate(current_);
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

bool Fusion::has_evidence(int index) const {
  const bool in_shot = views_.has(ViewMemory::kShot) || shot_.motion.weight > 0;
  return views_.has(index) || lenses_[index].motion.weight > 0 || (index == current_ && in_shot);
}

LensEvidence Fusion::gather(int index) const {
  const Lens& lens = lenses_[index];
  LensEvidence all{views_.sum(index, index == current_ ? ViewMemory::kShot : index), lens.motion,
                   lens.shown, geometry_};
  if (index == current_) all.motion.add(shot_.motion);
  return all;
}

std::optional<LensEvidence> Fusion::evidence_on(uint64_t id) const {
  int index = static_cast<int>(std::ranges::find(lenses_, id, &Lens::id) - lenses_.begin());
  if (index == kLenses || !has_evidence(index)) index = current_;
  return has_evidence(index) ? std::optional(gather(index)) : std::nullopt;
}

Estimate Fusion::decide(const ThumbnailEvidence& evidence, const LensChange& change) {
  const bool seen = area_is_credible_ && schedule_.shot_has_views();
  if (seen && shot_.open) choose_lens(evidence);
  Lens& lens = lenses_[current_];
  lens.last_seen = evidence.context.time;
  if (seen && (!lens.area || lens.shots == 0)) lens.area = evidence.area;

  LensEvidence all = gather(current_);
  const FrameContext& context = evidence.context;
  if (!context.find_center) {
    lens.center = evidence.placement.center;
  } else if (std::floor(context.time) != std::floor(context_.time) || !context_.find_center) {
    // The search is the dearest step here, and once a second is enough.
    lens.center = all.motion.find_center(placement_of(lens, evidence),
                                         !lens.shown.tone.is_straight(), tuning_.motion);
  }
  LensModel& model = all.model;
  model.placement = placement_of(lens, evidence);
  model.round = lens.area.value_or(evidence.area).round;
  if (!has_evidence(current_)) {
    const LensEstimate none{LensModel{model.placement, model.round}.falloff(geometry_)};
    return {none, none, lens.id, shot_.id, cut_, false, change};
  }

  const Posterior posterior = all.fit(prior_.shifted(lens.change), context.caution, tuning_);
  const double doubt = change.doubt + shot_.watch.doubt(context.time);
  const auto with_shape = [&](const Shape& shape) {
    model.shape = shape;
    const double error = std::hypot(posterior.error(static_cast<float>(shape[0])), doubt);
    return LensEstimate{model.falloff(geometry_), confidence_of(error)};
  };
  model.shape = lens.hysteresis.update(posterior, prior_.quantile, tuning_.decision);
  lens.shown = model;
  return {with_shape(lens.shown.shape),
          with_shape(posterior.shape(posterior.quantile(prior_.quantile))),
          lens.id,
          shot_.id,
          cut_,
          posterior.is_tracked(),
          change};
}

}  // namespace dv
