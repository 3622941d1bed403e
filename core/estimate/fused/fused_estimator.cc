#include "estimate/fused/fused_estimator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "estimate/fused/motion/pair_fit.h"

namespace dv {
namespace {

// Motion.
constexpr std::array kLags = {1, 3, 6, Track::kLongestLag};  // Short for fast pans, long for slow.
constexpr double kMotionMemory = 300;                        // Thumbnails with good motion.
constexpr double kRecentKeep = 0.6;
constexpr double kSmallestChange = 0.04;  // RMS stops. A smaller one is left to the average.
constexpr double kPrecise = 0.06;         // RMS stops of doubt, under which motion outranks views.

// Views.
constexpr float kLeastUsable = 0.04F;    // Of the picture.
constexpr float kSteadyExposure = 0.2F;  // Stops between thumbnails. More is a flash or a fade.
constexpr int kFirstVerdicts = 5;        // After a cut. Later ones come with a rest between them.
constexpr double kRestSeconds = 0.99;
constexpr float kLeastSupport = 0.03F;  // About the chance that a cut changes the lens.

/// Picture radii. An off-centre lens reaches past 1, but the components soon run wild there.
constexpr double kFarthestFit = 1.2;
/// Of an image circle's radius: where the gain starts back down to 1.
constexpr double kRimStart = 0.9;

float mean_level(const Thumbnail& thumbnail) {
  return std::log2(
      Eigen::Map<const Eigen::ArrayXf>(thumbnail.luminance.data(), thumbnail.size()).mean() +
      1e-6F);
}

}  // namespace

Estimate FusedEstimator::observe(const Thumbnail& thumbnail, const Circumstances& circumstances) {
  const Geometry& geometry = thumbnail.geometry;
  settle_area(thumbnail, circumstances);

  if (circumstances.follows_gap) tracker_.clear();
  tracker_.update(thumbnail, meter_.mask(thumbnail, axis(geometry), area_));
  const double known = motion_.weight;
  bool new_lens = learn_from_motion(geometry, circumstances.time);
  if (circumstances.find_center && motion_.weight != known) {
    placement_.center = motion_.find_center(placement_).value_or(Eigen::Vector2d::Zero());
  }
  if (view_is_due(thumbnail, circumstances.time))
    new_lens |= learn_from_view(thumbnail, circumstances.time);

  posterior_ = Posterior(views_.sum(), motion_.about(placement_));
  const bool informed = !views_.empty() || motion_.weight > 0;
  return {falloff(geometry), informed ? posterior_.confidence() : 0, new_lens};
}

/// Updates the picture's area and the placement. Verdicts on views are void if those move.
void FusedEstimator::settle_area(const Thumbnail& thumbnail, const Circumstances& circumstances) {
  const Geometry& geometry = thumbnail.geometry;
  if (geometry != geometry_) area_ = {};
  geometry_ = geometry;

  Placement next = placement_;
  next.squeeze = circumstances.axis.squeeze;
  if (!circumstances.find_center) {
    next.center = Eigen::Vector2d((circumstances.axis.x - 0.5) * geometry.display_width(),
                                  (circumstances.axis.y - 0.5) * geometry.height) /
                  geometry.half_diagonal();
  } else if (motion_.weight == 0) {
    next.center.setZero();
  }
  const bool moved =
      next.squeeze != placement_.squeeze || (next.center - placement_.center).norm() > 0.02;
  placement_ = next;
  area_ = find_picture_area(thumbnail, axis(geometry), area_);
  if (moved || std::abs(area_.radius - placement_.radius) > 0.05) views_.clear();
  placement_.radius = area_.radius;
}

bool FusedEstimator::learn_from_motion(const Geometry& thumbnail, double time) {
  const auto tracks = tracker_.tracks();
  const auto followed =
      std::ranges::count_if(tracks, [](const Track& track) { return track.age > 0; });
  if (followed < std::ssize(tracks) / 8) {  // A cut.
    recent_motion_ = {};
    vouched_until_ = -1;
    verdicts_since_cut_ = 0;
  }
  MotionEvidence news;
  for (const int lag : kLags) news.accumulate(1, fit_pair(tracks, lag, thumbnail, placement_));
  recent_motion_.accumulate(kRecentKeep, news);
  if (news.weight == 0) return false;

  const auto recent = recent_motion_.about(placement_).fit();
  const auto settled = motion_.about(placement_).fit();
  const double change = std::abs(recent.shape[0] - settled.shape[0]);
  const bool objects = change > kSmallestChange + 2.5 * std::hypot(recent.doubt, settled.doubt);
  objections_ = objects ? objections_ + 1 : 0;
  if (recent.doubt < kPrecise) vouched_until_ = time + 2 * kRestSeconds;
  const bool new_lens = objections_ >= 2;
  if (new_lens) {
    forget_lens();
    tracker_.truncate();
  } else if (objects) {
    return false;  // Held back until the next thumbnail tells which lens it belongs to.
  }

  // Good motion displaces old evidence, but no amount of poor motion does.
  typical_weight_ = std::max(news.weight, typical_weight_ * (1 - 1 / kMotionMemory / 10));
  motion_.accumulate(1 - news.weight / typical_weight_ / kMotionMemory, news);
  return new_lens;
}

bool FusedEstimator::view_is_due(const Thumbnail& thumbnail, double time) {
  const float exposure = mean_level(thumbnail);
  const bool steady =
      std::abs(exposure - std::exchange(last_exposure_, exposure)) < kSteadyExposure;
  if (views_.empty()) return true;
  // Thumbnails far apart differ anyway, and each is too precious to skip.
  const double rested = time - last_judged_;
  if (!steady && rested < 3 * kRestSeconds) return false;
  return verdicts_since_cut_ < kFirstVerdicts || rested >= kRestSeconds;
}

bool FusedEstimator::learn_from_view(const Thumbnail& thumbnail, double time) {
  const CellGrid& grid = meter_.measure(thumbnail, axis(thumbnail.geometry), area_);
  const Look look(grid);
  if (look.usable < kLeastUsable) return false;
  const Verdict verdict = judge_.judge(grid);
  const bool new_lens =
      time >= vouched_until_ && posterior_.support(verdict.log_likelihood) < kLeastSupport;
  if (new_lens) forget_lens();
  // A verdict after a rest speaks for the thumbnails that were passed over.
  views_.add(look, verdict, verdicts_since_cut_ < kFirstVerdicts ? 1 : kFirstVerdicts, time);
  verdicts_since_cut_ = std::min(verdicts_since_cut_ + 1, kFirstVerdicts);
  last_judged_ = time;
  return new_lens;
}

void FusedEstimator::forget_lens() {
  views_.clear();
  motion_ = {};
  recent_motion_ = {};
  typical_weight_ = 0;
  objections_ = 0;
}

Axis FusedEstimator::axis(const Geometry& geometry) const {
  const Eigen::Vector2d offset = placement_.center * geometry.half_diagonal();
  return {0.5 + offset.x() / geometry.display_width(), 0.5 + offset.y() / geometry.height,
          placement_.squeeze};
}

Falloff FusedEstimator::falloff(const Geometry& geometry) const {
  const Shape shape = posterior_.decision();
  const Axis lens_axis = axis(geometry);
  double loss = 0;
  return {lens_axis, Falloff::reach_for(geometry, lens_axis), [&](double radius) {
            const double r = radius / area_.radius;
            const double fitted = std::min(r, area_.round ? kRimStart : kFarthestFit);
            loss = std::max(loss, shape.dot(components_at(fitted * fitted)));
            const double t =
                area_.round ? std::clamp((r - kRimStart) / (1 - kRimStart), 0.0, 1.0) : 0;
            return std::exp2(-loss * (1 - t * t * (3 - 2 * t)));
          }};
}

}  // namespace dv
