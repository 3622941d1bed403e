// Sums up a thumbnail in cells: how bright each is, and how that changes where it is smooth.
#pragma once

#include <array>
#include <vector>

#include "core/frame/geometry.h"
#include "core/scene/picture_area.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Levels are in stops below white. Lengths are in picture radii. Only usable pixels count: those
/// that are neither clipped, nor near black, nor outside the picture.
struct Cell {
  /// A mean gradient, weighted toward pixels with little texture around them.
  struct Gradient {
    float weight = 0;  ///< The mean weight, 0 to 1.
    float x = 0;
    float y = 0;
  };

  float x = 0;  ///< From the optical centre.
  float y = 0;
  float usable = 0;  ///< Shares of the pixels.
  float clipped = 0;
  float level = 0;    ///< The mean.
  float peak = 0;     ///< The brightest channel of the brightest pixel: the local bright channel.
  float darkest = 0;  ///< The level of the darkest pixel.
  float spread = 0;   ///< The standard deviation of the level.
  float texture = 0;  ///< Stops from one pixel to the next.
  float red = 0;      ///< Colour against green, -1 to 1, which vignetting leaves alone.
  float blue = 0;
  float scatter_x = 0;  ///< The standard deviation within `smooth`, in stops for each pixel.
  float scatter_y = 0;
  Gradient fine;       ///< Of the level, where there is hardly even noise.
  Gradient smooth;     ///< Of the level, where there is nothing but noise.
  Gradient loose;      ///< Of the level, away from edges.
  Gradient red_slope;  ///< With the weights of `smooth`.
  Gradient blue_slope;
};

struct CellGrid {
  static constexpr int kSide = 20;
  static constexpr int kCells = kSide * kSide;

  std::array<Cell, kCells> cells;
};

/// Allocates only for a new size of thumbnail.
class CellMeter {
 public:
  const CellGrid& measure(const Thumbnail& thumbnail, const Axis& axis, const PictureArea& area);

  /// 1 for each pixel that is usable, otherwise 0, until the next call.
  const float* mask(const Thumbnail& thumbnail, const Axis& axis, const PictureArea& area);

 private:
  Geometry geometry_;
  std::vector<float> planes_;
  std::vector<float> columns_;
  size_t plane_size_ = 0;
  size_t margin_ = 0;
  CellGrid grid_;
};

}  // namespace dv
