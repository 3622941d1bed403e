#include "core/estimate/fused/single_frame/cell_observations.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/fused/lens/lens_shape.h"

namespace dv {
namespace {

/// How unlike two cells are in what vignetting leaves alone.
float difference(const Cell& a, const Cell& b) {
  return std::abs(a.red - b.red) + std::abs(a.blue - b.blue) +
         0.2F * std::abs(a.texture - b.texture) / (a.texture + b.texture + 0.02F);
}

}  // namespace

void CellObservations::gather(const CellGrid& grid) {
  float usable = 1e-6F;
  float mean_red = 0;
  float mean_blue = 0;
  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    design[kLoss].row(i) = -components_at(cell.x * cell.x + cell.y * cell.y).cast<float>();
    usable += cell.usable;
    mean_red += cell.usable * cell.red;
    mean_blue += cell.usable * cell.blue;
  }

  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    const auto set = [&](int kind, float new_value, float weight) {
      value(i, kind) = weight > 0 ? new_value : 0;
      support(i, kind) = weight;
    };
    // The grid's own halves say which way is inward, so that the neighbour always exists.
    const int out_x = i % CellGrid::kSide < CellGrid::kSide / 2 ? -1 : 1;
    const int out_y = i / CellGrid::kSide < CellGrid::kSide / 2 ? -1 : 1;
    const int beside = i - out_x;
    const int over = i - out_y * CellGrid::kSide;
    const Cell& mirrored = grid.cells[i + CellGrid::kSide - 1 - 2 * (i % CellGrid::kSide)];

    const float squared_radius = cell.x * cell.x + cell.y * cell.y;
    const Eigen::Array3f slopes = -2 * component_slopes_at(squared_radius).cast<float>();
    design[kGradientX].row(i) = out_x * cell.x * slopes;
    design[kGradientY].row(i) = out_y * cell.y * slopes;
    const auto set_gradient = [&](Kind x, const Cell::Gradient& gradient, float weight) {
      set(x, out_x * gradient.x, weight);
      set(x + 1, out_y * gradient.y, weight);
    };
    set_gradient(kFineX, cell.fine, std::sqrt(cell.fine.weight));
    set_gradient(kSmoothX, cell.smooth, std::sqrt(cell.smooth.weight));
    set_gradient(kLooseX, cell.loose, cell.loose.weight);

    const auto set_steps = [&](Kind level, Kind peak, int inner, float distance) {
      const Cell& other = grid.cells[inner];
      const float per_length = 1 / std::max(std::abs(distance), 1e-3F);
      design[design_of(level)].row(i) =
          (design[kLoss].row(i) - design[kLoss].row(inner)) * per_length;
      set(level, (cell.level - other.level) * per_length, cell.usable * other.usable);
      set(peak, (cell.peak - other.peak) * per_length, cell.usable * other.usable);
    };
    set_steps(kLevelX, kPeakX, beside, cell.x - grid.cells[beside].x);
    set_steps(kLevelY, kPeakY, over, cell.y - grid.cells[over].y);
    set(kLevel, cell.level, cell.usable);
    set(kPeak, cell.peak, cell.usable);

    // Each divisor is a typical size of its feature.
    auto feature = features.row(i);
    feature[kAcross] = 2 * std::abs(cell.x);
    feature[kDown] = 2 * cell.y;
    feature[kSquaredRadius] = 2 * squared_radius;
    feature[kUsable] = cell.usable;
    feature[kClipped] = cell.clipped;
    feature[kBrightness] = cell.usable * (cell.level + 3) / 2;
    feature[kHighlight] = squash((cell.peak - cell.level) / 0.8F);
    feature[kShadow] = squash((cell.level - cell.darkest) / 0.8F);
    feature[kSpread] = squash(cell.spread / 0.4F);
    feature[kTexture] = squash(cell.texture / 0.1F);
    feature[kScatterX] = squash(cell.scatter_x / 0.03F);
    feature[kScatterY] = squash(cell.scatter_y / 0.03F);
    feature[kFineShare] = support.col(kFineX)[i];
    feature[kSmoothShare] = support.col(kSmoothX)[i];
    feature[kLooseShare] = support.col(kLooseX)[i];
    feature[kRed] = 3 * cell.red;
    feature[kBlue] = 3 * cell.blue;
    feature[kColorFromMean] =
        squash(std::hypot(cell.red - mean_red / usable, cell.blue - mean_blue / usable) / 0.2F);
    feature[kRedSlopeX] = squash(out_x * cell.red_slope.x / 0.4F);
    feature[kRedSlopeY] = squash(out_y * cell.red_slope.y / 0.4F);
    feature[kBlueSlopeX] = squash(out_x * cell.blue_slope.x / 0.4F);
    feature[kBlueSlopeY] = squash(out_y * cell.blue_slope.y / 0.4F);
    feature[kUnlikeBeside] = squash(difference(cell, grid.cells[beside]) / 0.08F);
    feature[kUnlikeOver] = squash(difference(cell, grid.cells[over]) / 0.08F);
    feature[kUnlikeMirrored] = squash(difference(cell, mirrored) / 0.2F);
    feature[kLevelOverMirrored] =
        squash(cell.usable * mirrored.usable * (cell.level - mirrored.level) / 0.6F);
  }
}

}  // namespace dv
