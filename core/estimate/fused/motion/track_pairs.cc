#include "core/estimate/fused/motion/track_pairs.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <complex>

namespace dv {
namespace {

constexpr float kLeastTravel = 1.5F;  // Pixels.

}  // namespace

/// Fits a turn, a shift and a magnification to the points.
void TrackPairs::fit_flow() {
  using Complex = std::complex<double>;
  const std::span points = all();
  zoom_ = approach_ = 0;
  if (points.size() < kFewest) return;
  const auto complex = [](const Eigen::Vector2d& at) { return Complex(at.x(), at.y()); };
  Complex from_mean, to_mean;
  for (const PointPair& point : points) {
    from_mean += complex(point.from) / static_cast<double>(points.size());
    to_mean += complex(point.to) / static_cast<double>(points.size());
  }
  Complex product;
  double spread = 1e-9;
  double travel = 1e-9;
  for (const PointPair& point : points) {
    travel += (point.to - point.from).squaredNorm();
    product += (complex(point.to) - to_mean) * std::conj(complex(point.from) - from_mean);
    spread += std::norm(complex(point.from) - from_mean);
  }
  const Complex factor = product / spread;

  std::array<double, Tracker::kMaxTracks> misses;
  const auto end =
      std::ranges::transform(points, misses.begin(), [&](const PointPair& point) {
        return std::norm(complex(point.to) - to_mean - factor * (complex(point.from) - from_mean));
      }).out;
  std::nth_element(misses.begin(), misses.begin() + points.size() / 2, end);
  const double zoom = std::log(std::max(std::norm(factor), 1e-9)) / 2;
  // The typical miss, as a share of the typical travel by magnification, at which half counts.
  constexpr double kParallax = 0.15;
  const double parallax =
      misses[points.size() / 2] / (zoom * zoom * spread / points.size() + 1e-12);
  zoom_ = zoom / (1 + std::pow(parallax / (kParallax * kParallax), 2));
  approach_ = std::min(std::sqrt(zoom * zoom * spread / travel), 1.0);
}

void TrackPairs::gather(std::span<const Track> tracks, int lag, const Geometry& thumbnail,
                        const Placement& placement) {
  const RadialFrame frame(thumbnail, Axis{});
  const auto block_of = [&](const Sighting& sighting) {
    return static_cast<int>(sighting.at.y() * kBlocksAcross / thumbnail.height) * kBlocksAcross +
           static_cast<int>(sighting.at.x() * kBlocksAcross / thumbnail.width);
  };
  std::bitset<kBlocks> blocks;
  count_ = 0;
  for (const bool moved : {true, false}) {
    for (const Track& track : tracks) {
      if (track.age < lag) continue;
      const Sighting& then = track.ago(lag);
      const Sighting& now = track.ago(0);
      if (((now.at - then.at).norm() >= kLeastTravel) != moved) continue;
      blocks.set(block_of(then)).set(block_of(now));
      const Eigen::Vector2d from(frame.dx(then.at.x()), frame.dy(then.at.y()));
      const Eigen::Vector2d to(frame.dx(now.at.x()), frame.dy(now.at.y()));
      const Shape before = components_at(placement.squared_radius(from));
      const Shape after = components_at(placement.squared_radius(to));
      points_[count_++] = {&then,
                           &now,
                           from,
                           to,
                           before - after,
                           (before[0] + after[0]) / 2,
                           std::sqrt(now.noise * now.noise + then.noise * then.noise)};
    }
    if (!moved) continue;
    moving_ = count_;
    moving_blocks_ = static_cast<int>(blocks.count());
  }
  blocks_ = static_cast<int>(blocks.count());
  fit_flow();
}

}  // namespace dv
