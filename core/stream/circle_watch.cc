#include "core/stream/circle_watch.h"

#include <algorithm>

#include "core/scene/picture_area.h"

namespace dv {
namespace {

constexpr std::chrono::seconds kInterval{1};

/// Half-diagonals by which find_picture_area usually overstates a circle.
constexpr float kOverstated = 0.008F;

/// In a dark scene a strong lens too fades into black, but not by this factor within this many
/// half-diagonals.
constexpr float kRimContrast = 8;
constexpr float kRimWidth = 0.08F;

bool has_sharp_rim(const Thumbnail& thumbnail, const Axis& axis, float radius) {
  const RadialFrame radial(thumbnail.geometry, axis);
  std::array<float, 2> sums{};
  std::array<float, 2> counts{};
  for (int y = 0; y < thumbnail.geometry.height; ++y) {
    for (int x = 0; x < thumbnail.geometry.width; ++x) {
      const float beyond = radial.radius(x, y) - radius;
      if (std::abs(beyond) > kRimWidth) continue;
      sums[beyond > 0] += thumbnail.luminance[y * thumbnail.geometry.width + x];
      ++counts[beyond > 0];
    }
  }
  return sums[0] * counts[1] > kRimContrast * sums[1] * counts[0];
}

}  // namespace

void CircleWatch::observe(const Input& input, const Falloffs& falloffs, bool live) {
  const bool first = watched_ != input.format.part(0);
  if (first) forget();
  watched_ = input.format.part(0);
  clock_.advance(input.frame);
  examine(tap_.take(input.gpu, !live), falloffs);

  const bool due = first || clock_.now() >= due_ || std::ranges::max(radii_) > 0;
  if (!due || tap_.is_pending()) return;
  due_ = clock_.now() + kInterval;
  tap_.request(input);
  if (input.gpu == nullptr || (first && !live)) examine(tap_.take(input.gpu, true), falloffs);
}

void CircleWatch::examine(Reducer* reducer, const Falloffs& falloffs) {
  for (int index = 0; reducer != nullptr && index < reducer->format().parts(); ++index) {
    const Thumbnail& thumbnail = reducer->part(index);
    const Axis& axis = falloffs[index].axis;
    float& radius = radii_[index];
    const float found = find_image_circle(thumbnail, axis, radius);
    if (radius > 0 || (found > 0 && has_sharp_rim(thumbnail, axis, found))) radius = found;
  }
}

void CircleWatch::forget() {
  give_up();
  watched_.reset();
  radii_ = {};
}

void CircleWatch::limit(Falloffs& falloffs) const {
  for (int index = 0; index < kMostParts; ++index) {
    if (radii_[index] > 0) falloffs[index].spare_surround(radii_[index] - kOverstated);
  }
}

}  // namespace dv
