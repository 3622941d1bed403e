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

  /// Of the sample at `index`. 0 unless every channel has light there.
  float weight(int index) const {
    const bool lit = light[0][index] > 0 && light[1][index] > 0 && light[2][index] > 0;
    return !lit ? 0 : weights.empty() ? 1 : weights[index];
  }

  int columns = 2;  ///< 2 or more. A thumbnail's worth is plenty; fitting time follows the count.
  int rows = 2;
  /// From the picture's edge to the outer samples, as a fraction of it: 0.5 / columns for the means
  /// of cells, and 0 for nodes that run from edge to edge.
  double left = 0;
  double top = 0;
  double aspect = 1;   ///< The picture's width over its height, on the display.
  double squeeze = 1;  ///< Of the lens, as in Axis.

  std::array<std::vector<float>, 3> light;  ///< R, G and B, each row by row from the top.
  std::vector<float> weights;  ///< Up to 1 for each sample, or empty. 0 or less leaves it out.
};

}  // namespace dv
