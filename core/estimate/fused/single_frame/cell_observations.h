// What one picture says about its lens, as linear equations in the Shape.
#pragma once

#include <Eigen/Core>
#include <array>

#include "core/estimate/fused/single_frame/cell_grid.h"

namespace dv {

/// A column of values for each cell, row by row.
template <int Columns>
using PerCell = Eigen::Array<float, CellGrid::kCells, Columns>;

/// In each cell, each kind of observation would satisfy `value = design · shape` if the scene were
/// even there. Few do; the WeightNet decides which to believe, from the cells' features.
/// Derivatives point away from the centre, so a mirror image gives the same cells, mirrored.
struct CellObservations {
  /// Slopes come in pairs, x before y.
  enum Kind {
    kFineX,  ///< Gradients within the cell.
    kFineY,
    kSmoothX,
    kSmoothY,
    kLooseX,
    kLooseY,
    kLevelX,  ///< Steps from the neighbour on the inner side.
    kLevelY,
    kPeakX,
    kPeakY,
    kLevel,  ///< These two hold only up to a constant.
    kPeak,   ///< The radial bright channel, cell by cell.
    kKinds
  };

  /// Several kinds share a design.
  enum Design { kGradientX, kGradientY, kStepX, kStepY, kLoss, kDesigns };
  static constexpr Design design_of(int kind) {
    if (kind >= kLevel) return kLoss;
    return static_cast<Design>((kind < kLevelX ? kGradientX : kStepX) + kind % 2);
  }

  static constexpr int kFeatures = 20;

  void gather(const CellGrid& grid);

  PerCell<kFeatures> features;
  /// For each Channel, in stops, or stops for each picture radius.
  std::array<PerCell<kKinds>, kChannels> value;
  PerCell<kKinds> support;  ///< 0 to 1: how much of the cell stands behind the value.
  std::array<PerCell<3>, kDesigns> design;
  PerCell<1> radius;
};

}  // namespace dv
