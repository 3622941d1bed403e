// SingleFrameNet in training/network.py, and the way from a picture to its inputs.
#pragma once

#include <vector>

#include "core/estimate/fused/single_frame/frame_likelihood.h"
#include "core/estimate/fused/single_frame/ring_features.h"
#include "core/estimate/fused/single_frame/weight_net.h"

namespace dv {

/// Estimates the lens from a single picture. An amount is likely if it is near the fit to the
/// picture's even surfaces, and if correcting it leaves a natural radial bright channel.
/// It takes about 700 KB, so belongs on the heap.
class SingleFrameEstimator {
 public:
  SingleFrameEstimator();

  /// The mean of the network's answers for the picture and for its mirror image.
  FrameLikelihood estimate(const CellGrid& grid);

  /// One answer of the network.
  FrameLikelihood run(const CellObservations& cells, const RingFeatures& rings);

 private:
  static constexpr int kTrunk = net::kTrunkChannels;
  using Context = Eigen::Array<float, net::kRatingChannels, 1>;

  explicit SingleFrameEstimator(WeightReader weights);
  AmountCurve rate(const RingFeatures& rings, const Context& context) const;

  Convolution<CellObservations::kFeatures, kTrunk> embed_;
  std::vector<WeightNet> stages_;
  Convolution<kResidualInputs, kTrunk> inject_;
  Convolution<kTrunk, kTrunk> pool_;
  Convolution<kTrunk + net::kFitFacts, kTrunk> summarise_;
  Convolution<kTrunk, net::kOutputs + net::kRatingChannels> output_;
  Convolution<kRingFeatures, net::kRatingChannels> rings_;
  Convolution<net::kRatingChannels, 1> rate_;

  CellObservations cells_;
  Residuals residuals_;
  Trunk trunk_;
  WeightNet::Workspace work_;
};

}  // namespace dv
