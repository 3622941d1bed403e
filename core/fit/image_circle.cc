#include "core/fit/image_circle.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/fit/falloff_fit.h"

namespace dv {
namespace {

/// Flare or a sensor's black level may leave a surround with this share of the surface's light. It
/// is told from the corners of a strong lens by being level, over a good part of the picture.
constexpr float kBrightestSurround = 1.0F / 12;
constexpr float kLevel = 1.25F;

/// No lens loses light as fast as a rim does: stops in a half-diagonal.
constexpr double kRimSlope = 24;
constexpr double kWidestRim = 0.08;

constexpr int kRings = 256;  // In a half-diagonal.

}  // namespace

float unlit_level(std::vector<float> light) {
  std::ranges::sort(light);
  const auto at = [&](double share) { return light[static_cast<size_t>(share * light.size())]; };
  const float surface = at(0.9);
  const float darkest = at(0.1);
  const bool surround = darkest < kBrightestSurround * surface && darkest < kLevel * at(0.02);
  return std::max(surface * kDimmestShare, surround ? darkest * kLevel * kLevel : 0);
}

void leave_out_rim(LightMap& map) {
  const double pitch = 2 / std::hypot(map.columns, map.rows);
  const auto steep = static_cast<float>(std::exp2(kRimSlope * pitch));
  const auto light = [&](int i) { return map.light[0][i] + map.light[1][i] + map.light[2][i]; };
  const auto for_neighbours = [&](int i, auto visit) {
    if (i % map.columns > 0) visit(i - 1);
    if (i % map.columns < map.columns - 1) visit(i + 1);
    if (i >= map.columns) visit(i - map.columns);
    if (i < map.size() - map.columns) visit(i + map.columns);
  };

  // Each round goes one sample further up the slope.
  std::vector<int> front;
  for (int i = 0; i < map.size(); ++i) {
    if (map.weights[i] == kUnlit) front.push_back(i);
  }
  for (int round = 0; round <= kWidestRim / pitch; ++round) {
    std::vector<int> next;
    for (const int from : front) {
      for_neighbours(from, [&](int i) {
        if (map.weights[i] <= 0 || (round > 0 && light(i) < steep * light(from))) return;
        map.weights[i] = 0;
        next.push_back(i);
      });
    }
    front = std::move(next);
  }
}

std::optional<float> find_lit_radius(const LightMap& map, const Axis& axis) {
  // The radius that leaves the fewest samples on its wrong side.
  std::array<int, size_t{2} * kRings> votes{};
  for (int i = 0; i < map.size(); ++i) {
    const auto ring = static_cast<size_t>(radius_in(map, axis, i) * kRings);
    votes[std::min(ring, votes.size() - 1)] += map.weights[i] == kUnlit ? 1
                                               : map.weights[i] > 0     ? -1
                                                                        : 0;
  }
  constexpr int kLeastShare = 400;  // One in so many samples must lie outside.
  int best = map.size() / kLeastShare;
  std::optional<float> radius;
  for (int ring = static_cast<int>(votes.size()) - 1, outside = 0; ring > 0; --ring) {
    outside += votes[ring];
    if (outside <= best) continue;
    best = outside;
    radius = static_cast<float>(ring - 1) / kRings;
  }
  return radius;
}

}  // namespace dv
