#pragma once

#include <array>
#include <vector>

namespace dv {

/// What a radial curve cannot say, such as uneven light: a factor on V for each colour channel, at
/// nodes that run evenly from edge to edge of a picture.
struct ShadingGrid {
  static constexpr int kMaxSide = 256;

  /// `x` and `y` are fractions of the picture. Bilinear, and continued straight past the edges.
  float at(int channel, float x, float y) const;

  bool operator==(const ShadingGrid&) const = default;

  int columns = 2;  ///< 2 to kMaxSide.
  int rows = 2;
  std::array<std::vector<float>, 3> factors;  ///< R, G and B, each row by row from the top.
};

}  // namespace dv
