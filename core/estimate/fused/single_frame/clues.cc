#include "estimate/fused/single_frame/clues.h"

#include <algorithm>
#include <cmath>

#include "estimate/fused/lens_shape.h"
#include "estimate/fused/single_frame/dense_layer.h"

namespace dv {
namespace {

constexpr int kSide = CellGrid::kSide;

/// How unlike two cells are in what vignetting leaves alone.
float difference(const Cell& a, const Cell& b) {
  return std::abs(a.red - b.red) + std::abs(a.blue - b.blue) +
         0.2F * std::abs(a.texture - b.texture) / (a.texture + b.texture + 0.02F);
}

}  // namespace

void Clues::gather(const CellGrid& grid) {
  std::array<Eigen::Vector3f, CellGrid::kCells> loss;
  float usable = 1e-6F;
  float mean_red = 0;
  float mean_blue = 0;
  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    loss[i] = components_at(cell.x * cell.x + cell.y * cell.y).cast<float>();
    usable += cell.usable;
    mean_red += cell.usable * cell.red;
    mean_blue += cell.usable * cell.blue;
  }

  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    const auto set = [&](int kind, float new_value, const Eigen::Vector3f& darkening,
                         float weight) {
      value(i, kind) = weight > 0 ? new_value : 0;
      support(i, kind) = weight;
      for (int k = 0; k < 3; ++k) design[k](i, kind) = weight > 0 ? -darkening[k] : 0;
    };
    // The grid's own halves say which way is inward, so that the neighbour always exists.
    const int out_x = i % kSide < kSide / 2 ? -1 : 1;
    const int out_y = i / kSide < kSide / 2 ? -1 : 1;
    const Cell& beside = grid.cells[i - out_x];
    const Cell& over = grid.cells[i - out_y * kSide];

    const Eigen::Vector3f slopes =
        2 * component_slopes_at(cell.x * cell.x + cell.y * cell.y).cast<float>();
    const float smooth = std::sqrt(cell.smooth.weight);
    set(kSmoothX, out_x * cell.smooth.x, out_x * cell.x * slopes, smooth);
    set(kSmoothY, out_y * cell.smooth.y, out_y * cell.y * slopes, smooth);
    set(kLooseX, out_x * cell.loose.x, out_x * cell.x * slopes, cell.loose.weight);
    set(kLooseY, out_y * cell.loose.y, out_y * cell.y * slopes, cell.loose.weight);

    const auto set_steps = [&](int level, int peak, int inner, float distance) {
      const Cell& other = grid.cells[inner];
      const float per_length = 1 / std::max(std::abs(distance), 1e-3F);
      const Eigen::Vector3f darkening = (loss[i] - loss[inner]) * per_length;
      set(level, (cell.level - other.level) * per_length, darkening, cell.usable * other.usable);
      set(peak, (cell.peak - other.peak) * per_length, darkening, cell.usable * other.usable);
    };
    set_steps(kLevelX, kPeakX, i - out_x, cell.x - beside.x);
    set_steps(kLevelY, kPeakY, i - out_y * kSide, cell.y - over.y);
    set(kLevel, cell.level, loss[i], cell.usable);
    set(kPeak, cell.peak, loss[i], cell.usable);

    const Cell& mirrored = grid.cells[i + kSide - 1 - 2 * (i % kSide)];
    traits.row(i) << 2 * std::abs(cell.x), 2 * cell.y, 2 * (cell.x * cell.x + cell.y * cell.y),
        cell.usable, cell.clipped, cell.usable * (cell.level + 3) / 2, squash(cell.spread / 0.4F),
        squash(cell.texture / 0.1F), smooth, cell.loose.weight, 3 * cell.red, 3 * cell.blue,
        squash(std::hypot(cell.red - mean_red / usable, cell.blue - mean_blue / usable) / 0.2F),
        squash(out_x * cell.red_slope.x / 0.4F), squash(out_y * cell.red_slope.y / 0.4F),
        squash(out_x * cell.blue_slope.x / 0.4F), squash(out_y * cell.blue_slope.y / 0.4F),
        squash(difference(cell, beside) / 0.08F), squash(difference(cell, over) / 0.08F),
        squash(difference(cell, mirrored) / 0.2F);
  }
}

}  // namespace dv
