// SingleFrameNet in training/network.py, and the way from a picture to its inputs.
#pragma once

#include <vector>

#include "core/estimate/fused/single_frame/frame_likelihood.h"
#include "core/estimate/fused/single_frame/weight_net.h"

namespace dv {

/// Estimates the fall-off and the tint from a single picture's even surfaces and its radial bright
/// channel. It takes about a megabyte, so belongs on the heap.
class SingleFrameEstimator {
 public:
  SingleFrameEstimator();

  /// The mean of the network's answers for the picture and for its mirror image.
  FrameLikelihood estimate(const CellGrid& grid);

  /// One answer of the network.
  FrameLikelihood run(const CellObservations& cells, const Eigen::Array3f& guess);

 private:
  static constexpr int kTrunk = net::kTrunkChannels;

  explicit SingleFrameEstimator(WeightReader weights);
  const ResidualMap& scaled_residuals();

  const float* feature_gains_;  ///< These bring each input to about ±1.
  const float* residual_gains_;
  Convolution<CellObservations::kFeatures, kTrunk> embed_;
  std::vector<WeightNet> stages_;
  Convolution<kResiduals, kTrunk> inject_;
  Convolution<kTrunk, kTrunk> pool_;
  Convolution<kTrunk + net::kFacts, kTrunk> summarise_;
  Convolution<kTrunk, net::kOutputs> output_;

  CellObservations cells_;
  ShapeFit fit_;
  FeatureMap<CellObservations::kFeatures, CellGrid::kSide> features_;
  ResidualMap residuals_;
  Trunk trunk_;
  WeightNet::Workspace work_;
};

}  // namespace dv
