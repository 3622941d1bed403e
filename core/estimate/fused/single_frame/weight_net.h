// One stage of the network: Stage in training/network.py.
#pragma once

#include <array>

#include "core/estimate/fused/single_frame/convolution.h"
#include "core/estimate/fused/single_frame/shape_fit.h"

namespace dv {

using Trunk = FeatureMap<net::kTrunkChannels, CellGrid::kSide>;
using ResidualMap = FeatureMap<kResiduals, CellGrid::kSide>;

/// A U-Net over 20, 10 and 5 cells a side. It weighs each observation by how even its part of the
/// scene looks.
class WeightNet {
 public:
  static constexpr int kSide = CellGrid::kSide;
  static constexpr int kTrunk = net::kTrunkChannels;
  static constexpr int kFine = net::kFineChannels;
  static constexpr int kCoarse = net::kCoarseChannels;

  /// What the layers write. It is too large for the stack, and the stages share one.
  struct Workspace {
    alignas(64) std::array<float, kTrunk * CellGrid::kCells> scratch;
    Trunk wide;
    FeatureMap<kFine, kSide> at20;
    FeatureMap<kFine, kSide / 2> fine10;
    FeatureMap<kCoarse, kSide / 2> at10;
    FeatureMap<kCoarse, kSide / 4> at5, other5;
    FeatureMap<kHeadOutputs, kSide> by_cell;
    PerCell<kHeadOutputs> heads;
  };

  explicit WeightNet(WeightReader& weights);

  /// Adds what it learns to `trunk`, and returns the heads' outputs.
  const PerCell<kHeadOutputs>& run(const ResidualMap& residuals, Trunk& trunk,
                                   Workspace& work) const;

 private:
  Convolution<kResiduals, kTrunk> inject_;
  Convolution<kTrunk, kFine> narrow_;
  Convolution<kFine, kFine, 3> down20_;
  Convolution<kFine, kCoarse, 3> widen_;
  Convolution<kCoarse, kCoarse, 3> down10_;
  Convolution<kCoarse, kCoarse, 3> down5_;
  Convolution<kCoarse, kCoarse> mirror_;  ///< From the cell across the vertical axis.
  Convolution<kCoarse, kCoarse> whole_;   ///< From the mean of all cells.
  Convolution<kCoarse, kCoarse, 3> up5_;
  Convolution<kCoarse, kFine, 3> up10_;
  Convolution<kFine, kTrunk> merge_;
  Convolution<kTrunk, kHeadOutputs> heads_;
};

}  // namespace dv
