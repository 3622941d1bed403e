// Weighted least squares between the stages of the network, as in training/network.py, and after
// it.
#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/single_frame/cell_observations.h"
#include "core/estimate/fused/single_frame/network_constants.h"

namespace dv {

constexpr int kChannelResiduals = int{CellObservations::kKinds} + int{net::kExtraResiduals};
constexpr int kResiduals = kChannels * kChannelResiduals;

constexpr int kSlopeHeads = CellObservations::kLevel;
constexpr int kHeads = kSlopeHeads + net::kRowHeads + net::kLevelHeads + net::kPeakHeads;
/// One set for the luminance, and one that red and blue share.
constexpr int kHeadOutputs = 2 * (kHeads + net::kSceneSlopes);

/// Linear near zero, and levelling off at ±2. It keeps a network's inputs in range.
template <class Values>
typename Values::PlainObject squash(const Eigen::ArrayBase<Values>& values) {
  const typename Values::PlainObject plain = values;
  return 2 * plain / (1 + plain.abs());
}

/// Between e⁻⁶ and e⁶.
template <class Values>
typename Values::PlainObject bounded_exp(const Eigen::ArrayBase<Values>& values) {
  return (3 * squash(values / 4)).exp();
}

/// A Shape for each Channel, and what those leave unexplained.
struct ShapeFit {
  /// Starts from the amounts that were divided out of the cells.
  void start(const CellObservations& cells, const Eigen::Array3f& guess);

  /// Moves to the best fit under the weights that the network's `heads` give to the cells.
  void refine(const CellObservations& cells, const PerCell<kHeadOutputs>& heads);

  /// Goes on from `start` to the nearest tint that the slopes agree on. The network finds the even
  /// surfaces, but on real video this removes a third of the error that it leaves.
  void settle_tint(const CellObservations& cells, const Eigen::Matrix3f& start);

  /// The radial bright channel once corrected: each ring's peak, in stops under the brightest.
  Eigen::Array<float, net::kRings, 1> bright_channel(const CellObservations& cells) const;

  Eigen::Matrix3f shapes;
  Eigen::Array3f information;  ///< On each amount.
  PerCell<kResiduals> residuals;

 private:
  void measure_residuals(const CellObservations& cells);

  Eigen::Matrix3f removed_;
};

}  // namespace dv
