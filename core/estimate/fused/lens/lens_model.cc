#include "core/estimate/fused/lens/lens_model.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

/// Picture radii. An off-centre lens reaches past 1, but the components soon run wild there.
constexpr double kFarthestFit = 1.2;

}  // namespace

Falloff LensModel::falloff(const Geometry& geometry) const {
  const Axis axis = placement.axis(geometry);
  const Shape mean(round ? learnt::kCircleMeans : learnt::kFrameMeans);
  const auto at = [](const Eigen::Vector3d& k, double r2) {
    return r2 * (k[0] + r2 * (k[1] + r2 * k[2]));
  };
  // For a channel that loses `extra` more than luminance does.
  const auto sample = [&](const Shape& extra) {
    const Eigen::Vector3d luminance = shape_to_polynomial() * shape;
    const Eigen::Vector3d colour = shape_to_polynomial() * extra;
    const double balance = extra.dot(mean);
    double loss = 0;
    return Falloff(axis, Falloff::reach_for(geometry, axis), [&](double radius) {
      const double r = radius / placement.radius;
      const double fitted = std::min(r, round ? kInsideRim : kFarthestFit);
      loss = std::max(loss, at(luminance, fitted * fitted));
      const double stops = loss + at(colour, std::min(fitted * fitted, 1.0)) - balance;
      const double t = round ? std::clamp((r - kInsideRim) / (1 - kInsideRim), 0.0, 1.0) : 0;
      return std::exp2(static_cast<float>(-stops * (1 - t * t * (3 - 2 * t))));
    });
  };
  Falloff result = sample(Shape::Zero());
  result.tone = tone;
  if (!tint.isZero(0)) {
    const Tint curves = basis_of(kRed) * tint;
    const Shape green = -kLuminanceShares[0] * curves.col(0) - kLuminanceShares[2] * curves.col(1);
    result.channels = {sample(green + curves.col(0)).curve, sample(green).curve,
                       sample(green + curves.col(1)).curve};
  }
  return result;
}

}  // namespace dv
