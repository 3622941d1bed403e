#include "core/estimate/fused/single_frame/cell_observations.h"

#include <algorithm>
#include <cmath>

namespace dv {

void CellObservations::gather(const CellGrid& grid) {
  constexpr int kSide = CellGrid::kSide;
  for (int i = 0; i < CellGrid::kCells; ++i) {
    radius[i] = grid.cells[i].at.matrix().norm();
    design[kLoss].row(i) = -components_at(radius[i] * radius[i]).cast<float>();
  }

  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    const auto set = [&](int kind, const Eigen::Array3f& by_channel, float weight) {
      for (int c = 0; c < kChannels; ++c) value[c](i, kind) = weight > 0 ? by_channel[c] : 0;
      support(i, kind) = weight;
    };
    const Eigen::Array3f slopes = -2 * component_slopes_at(radius[i] * radius[i]).cast<float>();
    for (int axis = 0; axis < 2; ++axis) {
      // The grid's own halves say which way is outward, so that the neighbour always exists.
      const int stride = axis == 0 ? 1 : kSide;
      const int outward = i / stride % kSide < kSide / 2 ? -1 : 1;
      design[kGradientX + axis].row(i) = outward * cell.at[axis] * slopes;
      for (int k = 0; k < Cell::kSmoothnesses; ++k) {
        set(kFineX + 2 * k + axis, outward * cell.gradient[axis].row(k), std::sqrt(cell.weight[k]));
      }

      const int inner = i - outward * stride;
      const Cell& other = grid.cells[inner];
      const float per_length = 1 / std::max(std::abs(cell.at[axis] - other.at[axis]), 1e-3F);
      design[kStepX + axis].row(i) = (design[kLoss].row(i) - design[kLoss].row(inner)) * per_length;
      set(kLevelX + axis, (cell.level - other.level) * per_length, cell.usable * other.usable);
      set(kPeakX + axis, (cell.peak - other.peak) * per_length, cell.usable * other.usable);
    }
    set(kLevel, cell.level, cell.usable);
    set(kPeak, cell.peak, cell.usable);

    const Cell& mirrored = grid.cells[i + kSide - 1 - 2 * (i % kSide)];
    const float level = cell.level[kLuminance];
    Eigen::Array<float, kFeatures, 1> all;
    all << std::abs(cell.at.x()), cell.at.y(), radius[i] * radius[i], cell.usable, cell.clipped,
        cell.level, cell.peak[kLuminance] - level, level - cell.darkest, cell.spread, cell.texture,
        cell.scatter, cell.weight.sqrt(),
        cell.usable * mirrored.usable * (cell.level - mirrored.level);
    features.row(i) = all;
  }
}

}  // namespace dv
