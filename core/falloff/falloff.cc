#include "core/falloff/falloff.h"

#include <cmath>

namespace dv {

double Falloff::corner_loss() const {
  constexpr float kDarkest = 1.0F / 65536;  // Keeps the figure finite where V is zero.
  float least = at(1);
  for (int i = 0; i <= kIntervals && radius(i) < 1; ++i) least = std::min(least, curve[i]);
  return std::log2(1 / std::max(least, kDarkest));
}

bool Falloff::is_flat() const {
  return !channels && !unevenness.grid &&
         std::ranges::all_of(curve, [](float value) { return value == 1; });
}

bool Falloff::Unevenness::operator==(const Unevenness& other) const {
  const bool same_grid = grid == other.grid || (grid && other.grid && *grid == *other.grid);
  return same_grid && across == other.across && down == other.down && weight == other.weight;
}

Falloff blend(const Falloff& from, const Falloff& to, float t) {
  const Axis axis{std::lerp(from.axis.x, to.axis.x, t), std::lerp(from.axis.y, to.axis.y, t),
                  std::lerp(from.axis.squeeze, to.axis.squeeze, t)};
  Falloff result;
  result.axis = axis;
  result.reach = std::max(from.reach, to.reach);
  const auto mix = [&](const Falloff::Curve& start, const Falloff::Curve& end,
                       Falloff::Curve& out) {
    for (int i = 0; i <= Falloff::kIntervals; ++i) {
      const float r = result.reach * i / Falloff::kIntervals;
      const float value = from.sample(start, r);
      out[i] = value + (to.sample(end, r) - value) * t;
    }
  };
  mix(from.curve, to.curve, result.curve);
  if (from.channels || to.channels) {
    auto& channels = result.channels.emplace();
    for (int c = 0; c < 3; ++c) mix(from.channel(c), to.channel(c), channels[c]);
  }
  result.unevenness = to.unevenness.grid ? to.unevenness : from.unevenness;
  if (!to.unevenness.grid && from.unevenness.grid) result.unevenness.weight *= 1 - t;
  return result;
}

}  // namespace dv
