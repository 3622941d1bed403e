#pragma once

#include <array>
#include <vector>

namespace dv {

/// The linear light that an even scene leaves across a picture, coarsely and on any scale.
struct LightMap {
  int size() const { return columns * rows; }

  /// Where a sample lies, as a fraction of the picture.
  double x(int column) const { return left + (1 - 2 * left) * column / (columns - 1); }
  double y(int row) const { return top + (1 - 2 * top) * row / (rows - 1); }

  int columns = 2;  ///< 2 or more. Some thousands of samples are plenty; fitting time follows them.
  int rows = 2;
  /// From the picture's edge to the outer samples, as a fraction of it: 0.5 / columns for the means
  /// of cells, and 0 for nodes that run from edge to edge.
  double left = 0;
  double top = 0;
  double aspect = 1;  ///< The picture's width over its height, on the display.

  std::array<std::vector<float>, 3> light;  ///< R, G and B, each row by row from the top.
  std::vector<float> weights;  ///< 0 to 1 for each sample, or empty. Light of 0 or less weighs 0.
};

}  // namespace dv
