// What one picture says about its lens, as linear equations in the Shape.
#pragma once

#include <Eigen/Core>
#include <array>

#include "estimate/fused/single_frame/cell_grid.h"

namespace dv {

/// In each cell, each kind of clue would satisfy `value = design · shape` if the scene were even
/// there. Few are; the ClueWeigher decides which to believe, from the cell's traits.
/// Derivatives point away from the centre, so a picture and its mirror image give the same clues.
struct Clues {
  enum Kind {
    kSmoothX,
    kSmoothY,  ///< Gradients within the cell.
    kLooseX,
    kLooseY,
    kLevelX,
    kLevelY,  ///< Steps from the neighbour on the inner side.
    kPeakX,
    kPeakY,
    kLevel,  ///< These two hold only up to a constant.
    kPeak,   ///< The radial bright channel, cell by cell.
    kKinds
  };
  static constexpr int kTraits = 20;
  /// Traits that the ViewJudge reads. The first is twice the squared radius.
  static constexpr int kRadius = 2, kSpread = 6, kTexture = 7;
  /// Stops. Stands for the peak of what has no usable pixel.
  static constexpr float kNoPeak = -12;

  template <int Columns>
  using PerCell = Eigen::Array<float, CellGrid::kCells, Columns>;

  void gather(const CellGrid& grid);

  PerCell<kTraits> traits;  ///< Scaled to about ±1. Vignetting hardly changes them.
  PerCell<kKinds> value;
  PerCell<kKinds> support;  ///< 0 to 1: how much of the cell stands behind the value.
  std::array<PerCell<kKinds>, 3> design;
};

}  // namespace dv
