#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/frame/geometry.h"

namespace dv {

/// All that the estimators see of a frame: about 320 pixels on the longer side, in linear light.
/// Each pixel is the mean of a square block, and the rows have no gaps.
struct Thumbnail {
  /// Floats after the last pixel of each plane, so that vector loops need no tail.
  static constexpr int kPadding = 16;

  int size() const { return geometry.width * geometry.height; }

  Geometry geometry;
  std::array<std::vector<float>, 3> rgb;  ///< Finite, and 1 at diffuse white.
  std::vector<float> luminance;
  std::vector<uint8_t> clipped;  ///< 1 where the true light may be greater.
  bool display_referred = true;  ///< As in Format.

  void resize(const Geometry& shape) {
    geometry = shape;
    for (auto& plane : rgb) plane.resize(size() + kPadding);
    luminance.resize(size() + kPadding);
    clipped.resize(size() + kPadding);
  }
};

}  // namespace dv
