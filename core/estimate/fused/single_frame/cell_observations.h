// What one picture says about its lens, as linear equations in the Shape.
#pragma once

#include <Eigen/Core>
#include <array>

#include "core/estimate/fused/single_frame/cell_grid.h"

namespace dv {

/// A column of values for each cell, row by row.
template <int Columns>
using PerCell = Eigen::Array<float, CellGrid::kCells, Columns>;

/// Linear near zero, and levelling off at ±2. It keeps a network's inputs in range.
inline float squash(float value) { return 2 * value / (1 + std::abs(value)); }

template <class Values>
typename Values::PlainObject squash(const Eigen::ArrayBase<Values>& values) {
  const typename Values::PlainObject plain = values;
  return 2 * plain / (1 + plain.abs());
}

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

  enum Feature {
    kAcross,
    kDown,
    kSquaredRadius,
    kUsable,
    kClipped,
    kBrightness,
    kHighlight,
    kShadow,
    kSpread,
    kTexture,
    kScatterX,
    kScatterY,
    kFineShare,
    kSmoothShare,
    kLooseShare,
    kRed,
    kBlue,
    kColorFromMean,
    kRedSlopeX,
    kRedSlopeY,
    kBlueSlopeX,
    kBlueSlopeY,
    kUnlikeBeside,
    kUnlikeOver,
    kUnlikeMirrored,
    kLevelOverMirrored,
    kFeatures
  };

  /// Stops. Stands for the peak of what has no usable pixel.
  static constexpr float kNoPeak = -12;

  void gather(const CellGrid& grid);

  PerCell<kFeatures> features;  ///< Scaled to about ±1.
  PerCell<kKinds> value;        ///< Stops, or stops for each picture radius.
  PerCell<kKinds> support;      ///< 0 to 1: how much of the cell stands behind the value.
  std::array<PerCell<3>, kDesigns> design;
};

}  // namespace dv
