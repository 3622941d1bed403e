#pragma once

#include <algorithm>
#include <cmath>

namespace dv {

/// The shape of a picture on the display.
struct Geometry {
  int width = 0;
  int height = 0;
  double pixel_aspect = 1;

  /// In pixel heights, as is the half-diagonal.
  double display_width() const { return width * pixel_aspect; }
  double half_diagonal() const { return std::hypot(display_width(), height) / 2; }
  double display_aspect() const { return display_width() / height; }

  bool operator==(const Geometry&) const = default;
};

/// The part of a frame that one lens fills.
struct Part {
  int left = 0;
  int top = 0;
  Geometry geometry;

  int right() const { return left + geometry.width; }
  int bottom() const { return top + geometry.height; }

  bool operator==(const Part&) const = default;
};

/// Lenses in a frame.
constexpr int kMostParts = 2;

/// Where the lens's axis meets the picture, and how the lens stretches it.
struct Axis {
  double x = 0.5;  ///< A fraction of the width.
  double y = 0.5;
  double squeeze = 1;

  bool operator==(const Axis&) const = default;
};

/// Maps pixel coordinates, which are whole at pixel centres, to offsets from the optical centre
/// in half-diagonals.
struct RadialFrame {
  RadialFrame(const Geometry& geometry, const Axis& axis)
      : center_x(static_cast<float>(axis.x * geometry.width - 0.5)),
        center_y(static_cast<float>(axis.y * geometry.height - 0.5)),
        scale_x(
            static_cast<float>(geometry.pixel_aspect / axis.squeeze / geometry.half_diagonal())),
        scale_y(static_cast<float>(1 / geometry.half_diagonal())),
        reach(std::hypot(std::max(axis.x, 1 - axis.x) * geometry.width * scale_x,
                         std::max(axis.y, 1 - axis.y) * geometry.height * scale_y)) {}

  float dx(float x) const { return (x - center_x) * scale_x; }
  float dy(float y) const { return (y - center_y) * scale_y; }
  float radius(float x, float y) const { return std::sqrt(dx(x) * dx(x) + dy(y) * dy(y)); }

  float center_x, center_y;
  float scale_x, scale_y;
  float reach;  ///< The radius of the farthest corner.
};

}  // namespace dv
