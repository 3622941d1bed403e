#include "core/falloff/shading_grid.h"

#include <algorithm>
#include <cmath>

namespace dv {

float ShadingGrid::at(int channel, float x, float y) const {
  x *= columns - 1;
  y *= rows - 1;
  const int left = static_cast<int>(std::clamp(x, 0.0F, columns - 2.0F));
  const int top = static_cast<int>(std::clamp(y, 0.0F, rows - 2.0F));
  const auto along = [&](int row) {
    const float* pair = &factors[channel][row * columns + left];
    return pair[0] + (pair[1] - pair[0]) * (x - left);
  };
  return along(top) + (along(top + 1) - along(top)) * (y - top);
}

}  // namespace dv
