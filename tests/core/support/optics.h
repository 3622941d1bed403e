// The physics that expected values come from, written apart from the library's.
#pragma once

#include <cmath>

#include "tests/core/support/picture.h"

namespace dv::test {

/// A pixel's distance from the optical centre, in half-diagonals on the display.
inline double radius(const Picture& picture, double x, double y, double center_x = 0.5,
                     double center_y = 0.5) {
  const double aspect = picture.frame.pixel_aspect > 0 ? picture.frame.pixel_aspect : 1;
  const auto squared = [&](double across, double down) {
    return across * aspect * across * aspect + down * down;
  };
  return 2 * std::sqrt(squared(x + 0.5 - center_x * picture.width(),
                               y + 0.5 - center_y * picture.height()) /
                       squared(picture.width(), picture.height()));
}

/// Paints a BT.1886 grey field as seen through V = 1 + k1 r².
inline void paint_flat_field(Picture& picture, double light, double k1) {
  picture.paint([&](int x, int y) {
    const double code = std::pow(light * (1 + k1 * std::pow(radius(picture, x, y), 2)), 1 / 2.4);
    return Rgb{code, code, code};
  });
}

/// The gain in linear light that turned one BT.1886 pixel into the other.
inline double gain_between(const Picture& before, const Picture& after, int x, int y) {
  return std::pow(after.rgb(x, y)[1] / before.rgb(x, y)[1], 2.4);
}

}  // namespace dv::test
