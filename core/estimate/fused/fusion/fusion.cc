#include "core/estimate/fused/fusion/fusion.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dv {
namespace {

/// How long a shot may still change its lens.
constexpr double kOpenSeconds = 8;

/// The odds that a cut brings a new lens grow with the seconds that the last shot ran, up to a
/// limit: quick cuts are an editor's, within one film.
constexpr double kChangeOdds = 6;
constexpr double kLongRun = 10;
constexpr double kRunPower = 4;

/// A zoom by this log of the magnification ends a shot, with these odds of a new fall-off.
constexpr double kZoom = 0.2;
constexpr double kZoomOdds = 0.01;

/// Log-odds for a known lens: by its number of shots, up to a limit; if it has seen the very view
/// before; and if it is the one in force, so that a near tie does not swing.
constexpr double kShotPower = 2;
constexpr double kMostShots = 8;
constexpr double kKnownView = 5;
constexpr double kLoyalty = 1.5;

/// Recent motion keeps this share from one thumbnail to the next. It objects to a lens whose
/// amount is so many RMS stops and sigmas away, and so many objections in a row end the shot.
constexpr double kRecentKeep = 0.7;
constexpr double kSmallestChange = 0.08;
constexpr double kChangeSigmas = 3;
constexpr int kObjections = 3;

/// A dark scene can pass for bars or an image circle, but seldom for so many seconds.
constexpr double kAreaSeconds = 2;

bool same_radius(double a, double b) {
  constexpr double kTolerance = 0.05;  // Half-diagonals.
  return std::abs(a - b) <= kTolerance;
}

}  // namespace

bool Fusion::add_thumbnail(const ThumbnailEvidence& evidence) {
  const MotionReport& motion = evidence.motion;
  if (!last_time_) begin_shot(evidence, 1);
  watch_area(evidence);
  cut_ = cuts_.is_cut(evidence.scene, motion);
  evidence_flows_ |= cut_ || motion.camera_moves;
  shot_.zoom += motion.zoom;

  const double lasted = evidence.time - shot_.start;
  const std::optional<PictureArea>& area = lenses_[current_].area;
  if (cut_) {
    begin_shot(evidence,
               kChangeOdds * std::pow(std::clamp(lasted / kLongRun, 0.1, 1.0), kRunPower));
  } else if (motion.falloff_changed) {
    begin_shot(evidence, 1);
    vacate(current_);
  } else if (std::abs(shot_.zoom) > kZoom) {
    begin_shot(evidence, kZoomOdds);
  } else if (schedule_.shot_has_views()) {
    if (area_is_credible_ && area && !same_radius(area->radius, evidence.area.radius)) {
      begin_shot(evidence, 1);
    } else if (lasted > kOpenSeconds) {
      close_shot();
    }
  }
  if (!area_is_credible_) return false;
  add_motion(evidence);
  return schedule_.is_due(evidence.scene, evidence.time, motion.camera_moves);
}

void Fusion::watch_area(const ThumbnailEvidence& evidence) {
  const float radius = evidence.area.radius;
  if (!same_radius(radius, area_radius_)) {
    area_radius_ = radius;
    area_since_ = evidence.time;
  }
  const auto has_it = [&](const Lens& lens) {
    return lens.area && same_radius(radius, lens.area->radius);
  };
  area_is_credible_ = !last_time_ || same_radius(radius, 1) ||
                      evidence.time - area_since_ > kAreaSeconds ||
                      std::ranges::any_of(lenses_, has_it);
}

void Fusion::begin_shot(const ThumbnailEvidence& evidence, double change_odds) {
  close_shot();
  // A shot without evidence, such as a fade, passes its chance of a change on to the next.
  if (!schedule_.shot_has_views()) change_odds = std::max(change_odds, shot_.change_odds);
  shot_ = {.id = shot_.id + 1, .start = evidence.time, .change_odds = change_odds};
  schedule_.begin_shot(evidence.scene, evidence.time);
}

/// Gives the shot's evidence to its lens for good.
void Fusion::close_shot() {
  if (!std::exchange(shot_.open, false)) return;
  if (!schedule_.shot_has_views() && shot_.motion.falloff.weight == 0) return;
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

void Fusion::add_motion(const ThumbnailEvidence& evidence) {
  const MotionReport& news = evidence.motion;
  shot_.recent_motion.accumulate(kRecentKeep, news.falloff);
  if (news.falloff.weight == 0) return;

  const auto history = [this]() -> MotionHistory& {
    return shot_.open ? shot_.motion : lenses_[current_].motion;
  };
  const auto recent = shot_.recent_motion.about(evidence.placement).fit();
  const auto settled = history().about(evidence.placement).fit();
  const double change = std::abs(recent.shape[0] - settled.shape[0]);
  if (change < kSmallestChange + kChangeSigmas * std::hypot(recent.sigma, settled.sigma)) {
    shot_.objections = 0;
  } else if (++shot_.objections < kObjections) {
    return;  // Held back, since it may be of another lens.
  } else {
    begin_shot(evidence, 1);
  }
  history().add(news, evidence.placement);
}

void Fusion::add_view(const ThumbnailEvidence& evidence, const FrameLikelihood& likelihood) {
  const int owner = shot_.open ? ViewMemory::kShot : current_;
  const auto known = views_.add(owner, evidence.scene, likelihood, schedule_.take(evidence.time));
  if (known) shot_.known_by = known;
}

Placement Fusion::placement_of(const Lens& lens, const ThumbnailEvidence& evidence) {
  return {lens.center, evidence.placement.squeeze, lens.area.value_or(evidence.area).radius};
}

/// Gives the open shot to the lens that is likeliest now.
void Fusion::choose_lens(const ThumbnailEvidence& evidence) {
  const auto* first_vacant = std::ranges::find(lenses_, 0, &Lens::shots);
  const int vacant =
      lenses_[current_].shots == 0 ? current_ : static_cast<int>(first_vacant - lenses_.data());
  const Posterior shot(views_.sum(ViewMemory::kShot), shot_.motion.about(evidence.placement));
  int best = vacant;
  double most = -INFINITY;
  for (int index = 0; index < kLenses; ++index) {
    const Lens& lens = lenses_[index];
    const Placement placement = placement_of(lens, evidence);
    const bool known = lens.shots > 0 && same_radius(placement.radius, evidence.area.radius);
    if (!known && index != vacant) continue;
    double score = Posterior(views_.sum(index), lens.motion.about(placement)).log_predictive(shot);
    score += known ? kShotPower * std::log(std::min<double>(lens.shots, kMostShots))
                   : std::log(shot_.change_odds);
    if (index == shot_.known_by) score += kKnownView;
    if (index == current_) score += kLoyalty;
    if (score > most) {
      most = score;
      best = index;
    }
  }
  // Whether the shot takes the vacant lens or gives it up, that one starts afresh.
  if (best != current_ && (best == vacant || current_ == vacant)) vacate(vacant);
  current_ = best;
}

Fusion::Outcome Fusion::decide(const ThumbnailEvidence& evidence, bool find_center) {
  const bool seen = area_is_credible_ && schedule_.shot_has_views();
  if (seen && shot_.open) choose_lens(evidence);
  Lens& lens = lenses_[current_];
  lens.last_seen = evidence.time;
  if (seen && (!lens.area || lens.shots == 0)) lens.area = evidence.area;
  const double seconds = evidence.time - last_time_.value_or(evidence.time);
  last_time_ = evidence.time;

  MotionHistory motion = lens.motion;
  motion.add(shot_.motion);
  if (!find_center) {
    lens.center = evidence.placement.center;
  } else if (evidence.motion.falloff.weight > 0 || motion.falloff.weight == 0) {
    const auto center =
        motion.falloff.find_center(placement_of(lens, evidence), !lens.tone.is_straight());
    lens.center = center.value_or(Eigen::Vector2d::Zero());
  }
  Outcome outcome{{}, {}, lens.center, lens.area.value_or(evidence.area), lens.id, shot_.id, cut_};
  if (!views_.has(current_) && !views_.has(ViewMemory::kShot) && motion.falloff.weight == 0) {
    return outcome;
  }

  ShapeEvidence tracked = motion.about(placement_of(lens, evidence));
  const std::optional<Tone> tone = motion.tone.decide(lens.tone);
  lens.tone = tone ? tone->curve : ToneCurve();
  // Keep the tracks' precision, and move their mean to the mid-grey fit.
  if (tone) tracked.gradient = tracked.information * tone->mid_grey;
  const Posterior posterior(views_.sum(current_, ViewMemory::kShot), tracked);
  lens.tint = motion.tint.decide(lens.tint);
  const auto model = [&](const Shape& shape) {
    return LensModel{shape, lens.tint, lens.tone,
                     posterior.confidence(static_cast<float>(shape[0]))};
  };
  shown_ = lens.hysteresis.update(posterior, shown_, seconds, evidence_flows_);
  outcome.shown = model(shown_);
  outcome.believed = model(posterior.shape(posterior.decision()));
  return outcome;
}

}  // namespace dv
