// Weighted least squares between the stages of the network. training/network.py has the same.
#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/single_frame/cell_observations.h"
#include "core/estimate/fused/single_frame/network_constants.h"

namespace dv {

constexpr int kResidualInputs = int{CellObservations::kKinds} + int{net::kExtraResiduals};

constexpr int kSlopeHeads = CellObservations::kLevel;
constexpr int kHeads = kSlopeHeads + net::kRowHeads + net::kLevelHeads + net::kPeakHeads;
constexpr int kHeadOutputs = kHeads + net::kSceneSlopes;

/// What a shape leaves unexplained.
struct Residuals {
  void measure(const CellObservations& cells, const Eigen::Vector3f& tried);

  Eigen::Vector3f shape;
  PerCell<CellObservations::kKinds> left;
  PerCell<kResidualInputs> inputs;  ///< The same, scaled for the network.
};

struct ShapeFit {
  Eigen::Vector3f shape = Eigen::Vector3f::Zero();
  float information = 0;  ///< On the amount.
};

/// The shape that fits best under the weights that the network's `heads` give to the cells.
ShapeFit fit_shape(const CellObservations& cells, const Residuals& residuals,
                   const PerCell<kHeadOutputs>& heads);

}  // namespace dv
