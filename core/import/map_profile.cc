#include "core/import/map_profile.h"

#include <algorithm>

#include "core/error.h"
#include "core/fit/falloff_fit.h"
#include "core/fit/image_circle.h"

namespace dv {
namespace {

/// A fit makes V 1 at the optical centre, while a map has a scale of its own.
void restore_scale(Falloff& falloff, const LightMap& map) {
  const RadialFrame radial({1, 1, map.aspect}, falloff.axis);
  double wanted = 0;
  double fitted = 0;
  for (int row = 0; row < map.rows; ++row) {
    for (int column = 0; column < map.columns; ++column) {
      const float value = map.light[1][row * map.columns + column];
      if (map.weight(row * map.columns + column) <= 0) continue;
      const auto x = static_cast<float>(map.x(column));
      const auto y = static_cast<float>(map.y(row));
      wanted += value;
      fitted += falloff.at(radial.radius(x - 0.5F, y - 0.5F)) * falloff.unevenness.at(1, x, y);
    }
  }
  for (float& value : falloff.curve) value *= static_cast<float>(wanted / fitted);
}

}  // namespace

Profile map_profile(int columns, int rows, const std::vector<float>& values, double aspect,
                    const std::string& name) {
  LightMap map;
  map.columns = columns;
  map.rows = rows;
  map.left = 0.5 / columns;
  map.top = 0.5 / rows;
  map.aspect = aspect;
  map.light.fill(values);
  const float unlit = unlit_level(values);
  for (const float value : values) map.weights.push_back(value < unlit ? kUnlit : 1);
  leave_out_rim(map);
  try {
    Falloff falloff = fit_falloff(map, Remainder::kGrid);
    restore_scale(falloff, map);
    if (const auto lit = find_lit_radius(map, falloff.axis)) falloff.spare_surround(*lit);
    return {falloff, aspect, 1};
  } catch (const Error& error) {
    throw FileError(name, error.what());
  }
}

}  // namespace dv
