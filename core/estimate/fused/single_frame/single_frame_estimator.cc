#include "core/estimate/fused/single_frame/single_frame_estimator.h"

#include <cmath>

#include "core/estimate/fused/learnt/network_weights.h"

namespace dv {
namespace {

std::vector<WeightNet> read_stages(WeightReader& weights) {
  std::vector<WeightNet> stages;
  while (stages.size() < net::kStages) stages.emplace_back(weights);
  return stages;
}

template <int Columns>
void mirror(PerCell<Columns>& values) {
  constexpr int kSide = CellGrid::kSide;
  Eigen::Map<Eigen::Array<float, kSide, kSide * Columns>>(values.data()).colwise().reverseInPlace();
}

template <int Inputs>
void scale(const PerCell<Inputs>& inputs, const float* gains,
           FeatureMap<Inputs, CellGrid::kSide>& map) {
  for (int i = 0; i < Inputs; ++i) map.row(i) = squash(inputs.col(i) * gains[i]);
}

}  // namespace

SingleFrameEstimator::SingleFrameEstimator()
    : SingleFrameEstimator(WeightReader(learnt::network_weights())) {}

SingleFrameEstimator::SingleFrameEstimator(WeightReader weights)
    : feature_gains_(weights.take(CellObservations::kFeatures)),
      residual_gains_(weights.take(kResiduals)),
      embed_(weights),
      stages_(read_stages(weights)),
      inject_(weights),
      pool_(weights),
      summarise_(weights),
      output_(weights) {
  weights.expect_end();
}

FrameLikelihood SingleFrameEstimator::estimate(const CellGrid& grid) {
  cells_.gather(grid);
  FrameLikelihood likelihood = run(cells_, grid.guess);
  mirror(cells_.features);
  for (auto& value : cells_.value) mirror(value);
  mirror(cells_.support);
  for (auto& design : cells_.design) mirror(design);
  mirror(cells_.radius);
  likelihood.blend(run(cells_, grid.guess), 0.5F);
  fit_.settle_tint(cells_, likelihood.shapes);
  likelihood.shapes = fit_.shapes;
  return likelihood;
}

const ResidualMap& SingleFrameEstimator::scaled_residuals() {
  scale(fit_.residuals, residual_gains_, residuals_);
  return residuals_;
}

FrameLikelihood SingleFrameEstimator::run(const CellObservations& cells,
                                          const Eigen::Array3f& guess) {
  scale(cells.features, feature_gains_, features_);
  embed_(features_, trunk_, work_.scratch);
  fit_.start(cells, guess);
  for (const WeightNet& stage : stages_) {
    fit_.refine(cells, stage.run(scaled_residuals(), trunk_, work_));
  }

  inject_(scaled_residuals(), work_.wide, work_.scratch);
  pool_((trunk_ + work_.wide).max(0), trunk_, work_.scratch);
  Eigen::Array<float, kTrunk + net::kFacts, 1> facts;
  facts << trunk_.max(0).rowwise().mean(), fit_.shapes.col(kLuminance).array(),
      fit_.information.log() / 2, squash(fit_.bright_channel(cells));
  const auto outputs = output_(summarise_(facts).max(0));
  const Eigen::Array4f sigmas =
      net::kLeastSigma + net::kOutputUnit * bounded_exp(outputs.tail<4>());
  const float under = sigmas[0], over = sigmas[1];

  FrameLikelihood likelihood{.shapes = fit_.shapes};
  likelihood.sigmas << std::sqrt(under * over), sigmas.tail<2>();
  auto shape = likelihood.shapes.col(kLuminance).array();
  shape +=
      outputs.head<3>() * Eigen::Array3f(likelihood.sigmas[0], net::kOutputUnit, net::kOutputUnit);
  const AmountCurve miss = amounts() - shape[0];
  const AmountCurve squared = (miss.min(0) / under + miss.max(0) / over).square();
  likelihood.log_likelihood = -(net::kFreedom + 1) / 2 * (squared / net::kFreedom).log1p();
  return likelihood;
}

}  // namespace dv
