#include "core/estimate/fused/lens/lens_model.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

/// Picture radii. An off-centre lens reaches past 1, but the components soon run wild there.
constexpr double kFarthestFit = 1.2;
/// Of an image circle's radius: where the gain starts back down to 1.
constexpr double kRimStart = 0.9;

}  // namespace

Falloff LensModel::falloff(const Geometry& geometry, const Axis& axis,
                           const PictureArea& area) const {
  // For a channel that loses `extra` more of the amount than luminance does.
  const auto sample = [&](double extra) {
    double loss = 0;
    return Falloff(axis, Falloff::reach_for(geometry, axis), [&](double radius) {
      const double r = radius / area.radius;
      const double fitted = std::min(r, area.round ? kRimStart : kFarthestFit);
      const Shape components = components_at(fitted * fitted);
      loss = std::max(loss, shape.dot(components));
      const double t = area.round ? std::clamp((r - kRimStart) / (1 - kRimStart), 0.0, 1.0) : 0;
      return std::exp2(-(loss + extra * components[0]) * (1 - t * t * (3 - 2 * t)));
    });
  };
  Falloff result = sample(0);
  result.tone = tone;
  if ((tint != 0).any()) {
    const double green = -kLuminanceShares[0] * tint[0] - kLuminanceShares[2] * tint[1];
    result.channels = {sample(green + tint[0]).curve, sample(green).curve,
                       sample(green + tint[1]).curve};
  }
  return result;
}

}  // namespace dv
