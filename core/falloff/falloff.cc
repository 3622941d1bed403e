#include "falloff/falloff.h"

#include <cmath>

namespace dv {

double Falloff::corner_loss() const {
  constexpr float kDarkest = 1.0F / 65536;  // Keeps the figure finite where V is zero.
  float least = at(1);
  for (int i = 0; i <= kIntervals && radius(i) < 1; ++i) least = std::min(least, curve[i]);
  return std::log2(1 / std::max(least, kDarkest));
}

bool Falloff::is_flat() const {
  return std::ranges::all_of(curve, [](float value) { return value == 1; });
}

Falloff blend(const Falloff& from, const Falloff& to, float t) {
  const Axis axis{std::lerp(from.axis.x, to.axis.x, t), std::lerp(from.axis.y, to.axis.y, t),
                  std::lerp(from.axis.squeeze, to.axis.squeeze, t)};
  return {axis, std::max(from.reach, to.reach), [&](float r) {
            const float start = from.at(r);
            return start + (to.at(r) - start) * t;
          }};
}

}  // namespace dv
