#pragma once

#include "core/falloff/shading_grid.h"
#include "core/fit/light_map.h"

namespace dv {

/// The grid that follows `map`, whose light is near 1. A coarse map without gaps is a table, and is
/// met exactly. Any other is smoothed, without its specks, and is 1 far from any sample.
ShadingGrid fit_grid(const LightMap& map);

}  // namespace dv
