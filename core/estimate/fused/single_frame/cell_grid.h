// Sums up a thumbnail in cells: how bright each is, and how that changes where it is smooth.
#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "core/estimate/fused/lens/lens_shape.h"
#include "core/frame/geometry.h"
#include "core/scene/picture_area.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Levels are in stops below white. Lengths are in picture radii. Only usable pixels count: those
/// that are neither clipped, nor near black, nor outside the picture.
struct Cell {
  /// A mean gradient is weighted toward pixels with hardly even noise around them, with nothing
  /// but noise, or with no edge.
  enum Smoothness { kFine, kSmooth, kLoose, kSmoothnesses };

  Eigen::Array2f at;  ///< From the optical centre.
  float usable;       ///< Shares of the pixels.
  float clipped;
  Eigen::Array3f level;    ///< The mean of each Channel.
  Eigen::Array3f peak;     ///< The local bright channel; then red's and blue's peak over green's.
  float darkest;           ///< The level of the darkest pixel.
  float spread;            ///< The standard deviation of the level.
  float texture;           ///< Stops from one pixel to the next.
  Eigen::Array2f scatter;  ///< The standard deviation of the smooth gradient, for each pixel.
  Eigen::Array3f weight;   ///< The mean for each Smoothness, 0 to 1.
  std::array<Eigen::Array33f, 2> gradient;  ///< In x and y, indexed (Smoothness, Channel).
};

struct CellGrid {
  static constexpr int kSide = 20;
  static constexpr int kCells = kSide * kSide;

  /// A first guess at each Channel's amount, which was divided out before the cells were measured.
  /// It rises with the lens, so the cells are nearly the same behind a faint and a strong one.
  Eigen::Array3f guess;
  std::array<Cell, kCells> cells;
};

/// Allocates only for a new size of thumbnail.
class CellMeter {
 public:
  const CellGrid& measure(const Thumbnail& thumbnail, const Axis& axis, const PictureArea& area);

  /// 1 for each pixel that is usable, otherwise 0, until the next call.
  const float* mask(const Thumbnail& thumbnail, const Axis& axis, const PictureArea& area);

 private:
  float* plane(int index) { return &planes_[index * plane_size_ + margin_]; }
  void measure_cells(const Thumbnail& thumbnail, const RadialFrame& radial,
                     const PictureArea& area);

  Geometry geometry_;
  std::vector<float> planes_;
  std::vector<float> columns_;
  size_t plane_size_ = 0;
  size_t margin_ = 0;
  CellGrid grid_;
};

}  // namespace dv
