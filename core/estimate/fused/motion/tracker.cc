#include "estimate/fused/motion/tracker.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace dv {
namespace {

constexpr int kPatch = Pyramid::kPatch;
constexpr int kBuckets = 160;              // The picture is divided so, and each part gets a point.
constexpr float kFaintestCorner = 0.006F;  // Relative change from one pixel to the next.
constexpr float kDrift = 0.15F;            // Pixels by which a track is typically off.
constexpr float kPatchNoise = 0.001F;      // In the pyramid's units, after averaging over a patch.

}  // namespace

void Tracker::update(const Thumbnail& thumbnail, const float* usable) {
  std::swap(before_, now_);
  now_.build(thumbnail);
  if (thumbnail.geometry != geometry_) {
    before_ = now_;  // Takes its memory now, not on the next thumbnail.
    geometry_ = thumbnail.geometry;
    clear();
  }
  if (count_ > 0) follow(usable);
  replenish(usable);
}

void Tracker::truncate() {
  for (Track& track : tracks_) track.age = 0;
}

std::optional<Sighting> Tracker::sight(const Eigen::Vector2f& at, const float* usable) const {
  const int left = static_cast<int>(std::lrint(at.x())) - kPatch / 2;
  const int top = static_cast<int>(std::lrint(at.y())) - kPatch / 2;
  if (left < 0 || top < 0 || left + kPatch >= geometry_.width || top + kPatch >= geometry_.height) {
    return std::nullopt;
  }
  using Flags = Eigen::Map<const Pyramid::Window<kPatch>, 0, Eigen::OuterStride<>>;
  if (Flags(usable + top * geometry_.width + left, Eigen::OuterStride<>(geometry_.width))
          .minCoeff() == 0)
    return std::nullopt;

  // A mean under a smooth window hardly changes when the patch slips or turns a little.
  using Taps = Eigen::Matrix<float, kPatch, 1>;
  const Taps bell = Taps(1, 3, 5, 7, 7, 5, 3, 1) / 32;
  const Taps bell_slope = Taps(-3, -4, -4, -2, 2, 4, 4, 3) / 64;
  const Pyramid::Window<kPatch> patch = now_.sample<kPatch>(0, at);
  const Taps rows = patch.matrix() * bell;
  const float mean = bell.dot(rows);
  const Eigen::Vector3f errors(kDrift * bell_slope.dot(rows),
                               kDrift * bell.dot(patch.matrix() * bell_slope), kPatchNoise);
  return Sighting{at, 2 * std::log2(mean), 2 * std::numbers::log2e_v<float> * errors.norm() / mean};
}

void Tracker::follow(const float* usable) {
  const Eigen::Vector2f shift = now_.shift_since(before_);
  int kept = 0;
  for (Track& track : std::span(tracks_.data(), count_)) {
    const auto found = now_.follow(before_, track.ago(0).at, shift);
    const auto sighting = found ? sight(*found, usable) : std::nullopt;
    if (!sighting) continue;
    track.newest = (track.newest + 1) % static_cast<int>(track.history.size());
    track.history[track.newest] = *sighting;
    track.age = std::min(track.age + 1, Track::kLongestLag);
    tracks_[kept++] = track;
  }
  count_ = kept;
}

void Tracker::replenish(const float* usable) {
  const float side = std::sqrt(1.0F * geometry_.width * geometry_.height / kBuckets);
  if (side < kPatch / 2.0F) return;
  const int columns = std::clamp<int>(geometry_.width / side, 1, kBuckets);
  const int rows = std::clamp<int>(geometry_.height / side, 1, kBuckets / columns);
  const Eigen::Array2f size(1.0F * geometry_.width / columns, 1.0F * geometry_.height / rows);

  // Where points crowd together, the two oldest stay.
  std::array<int, kBuckets> crowd{};
  const auto end =
      std::remove_if(tracks_.begin(), tracks_.begin() + count_, [&](const Track& track) {
        const Eigen::Array2i bucket = (track.ago(0).at.array() / size).cast<int>();
        return ++crowd[bucket.y() * columns + bucket.x()] > 2;
      });
  count_ = static_cast<int>(end - tracks_.begin());

  for (int bucket = 0; bucket < columns * rows && count_ < kMaxTracks; ++bucket) {
    if (crowd[bucket] > 0) continue;
    const int row = bucket / columns;
    float best = 0;
    for (const auto& [x, y] : {std::pair(0.3F, 0.3F), {0.7F, 0.3F}, {0.3F, 0.7F}, {0.7F, 0.7F}}) {
      const Eigen::Vector2f at = Eigen::Array2f(bucket % columns + x, row + y) * size;
      const auto sighting = sight(at, usable);
      if (!sighting) continue;
      const float cornerness = now_.cornerness(at);
      if (cornerness < kFaintestCorner || cornerness / sighting->noise <= best) continue;
      best = cornerness / sighting->noise;
      tracks_[count_].history[0] = *sighting;
      tracks_[count_].newest = tracks_[count_].age = 0;
    }
    count_ += best > 0;
  }
}

}  // namespace dv
