#include "core/falloff/formula.h"

#include <cmath>
#include <numbers>

#include "core/frame/format.h"

namespace dv {
namespace {

Falloff natural(const Options& options, const Geometry& geometry, const Axis& axis, float reach) {
  using std::numbers::pi;
  const double width = geometry.display_width();
  const double tangent_per_pixel = options.fov > 0 ? 2 * std::tan(options.fov * pi / 360) / width
                                                   : options.sensor_width / options.focal_length /
                                                         std::max<double>(width, geometry.height);
  const double slope = tangent_per_pixel * geometry.half_diagonal();
  return {axis, reach, [&](double r) {
            const double angle = std::min(std::atan(slope * r) * options.angle_scale, pi / 2);
            const double squared = std::cos(angle) * std::cos(angle);
            return squared * squared;
          }};
}

/// FFmpeg's `vignette` multiplies code values, so in light its curve is raised to their gamma.
Falloff by_angle(const Options& options, Transfer transfer, const Axis& axis, float reach) {
  const double gamma = pure_gamma(pure_gamma(transfer) != 0 ? transfer : Transfer::kGamma22);
  return {axis, reach, [&](double r) {
            return std::pow(std::cos(std::min(options.angle * r, std::numbers::pi / 2)), 4 * gamma);
          }};
}

}  // namespace

Falloff Polynomial::falloff(const Axis& axis, float reach) const {
  // A polynomial may turn up again after it has all but reached zero. No lens does, and the gain
  // would draw a ring there.
  constexpr double kExtinct = 1.0 / 64;
  double lowest = 1;
  return {axis, reach, [&](double r) {
            const double s2 = (scale * r) * (scale * r);
            const double value = 1 + s2 * (k[0] + s2 * (k[1] + s2 * k[2]));
            lowest = std::min(lowest, value);
            constexpr double kBrightest = 1e6;  // Keeps a file's wildest terms within a float.
            return lowest < kExtinct ? std::max(lowest, 0.0) : std::min(value, kBrightest);
          }};
}

Axis overridden(Axis axis, const Options& options) {
  if (options.given("center_x")) axis.x = options.center_x;
  if (options.given("center_y")) axis.y = options.center_y;
  if (options.given("squeeze")) axis.squeeze = options.squeeze;
  return axis;
}

Falloffs with_given_axes(Falloffs falloffs, const Options& options) {
  for (Falloff& falloff : falloffs) falloff.axis = overridden(falloff.axis, options);
  return falloffs;
}

std::optional<std::string> missing_parameter(const Options& options) {
  if (options.model == Model::kNatural && options.fov == 0 && options.focal_length == 0) {
    return "model=natural needs fov or focal_length";
  }
  return std::nullopt;
}

Falloff formula_falloff(const Options& options, const Geometry& geometry, Transfer transfer) {
  const Axis axis{options.center_x, options.center_y, options.squeeze};
  const float reach = Falloff::reach_for(geometry, axis);
  if (options.model == Model::kPoly) {
    return Polynomial{{options.k1, options.k2, options.k3}}.falloff(axis, reach);
  }
  if (options.model == Model::kAngle) return by_angle(options, transfer, axis, reach);
  if (options.model == Model::kNatural && !missing_parameter(options)) {
    return natural(options, geometry, axis, reach);
  }
  return {axis, reach, [](double) { return 1; }};
}

}  // namespace dv
