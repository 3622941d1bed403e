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

}  // namespace

SingleFrameEstimator::SingleFrameEstimator()
    : SingleFrameEstimator(WeightReader(learnt::network_weights())) {}

SingleFrameEstimator::SingleFrameEstimator(WeightReader weights)
    : embed_(weights),
      stages_(read_stages(weights)),
      inject_(weights),
      pool_(weights),
      summarise_(weights),
      output_(weights),
      rings_(weights),
      rate_(weights) {
  weights.expect_end();
}

FrameLikelihood SingleFrameEstimator::estimate(const CellGrid& grid) {
  cells_.gather(grid);
  const RingFeatures rings = corrected_rings(cells_);
  FrameLikelihood likelihood = run(cells_, rings);
  mirror(cells_.features);
  mirror(cells_.value);
  mirror(cells_.support);
  for (auto& design : cells_.design) mirror(design);
  likelihood.blend(run(cells_, rings), 0.5F);
  return likelihood;
}

FrameLikelihood SingleFrameEstimator::run(const CellObservations& cells,
                                          const RingFeatures& rings) {
  embed_(cells.features.transpose(), trunk_, work_.scratch);
  ShapeFit fit;
  for (const WeightNet& stage : stages_) {
    residuals_.measure(cells, fit.shape);
    fit = fit_shape(cells, residuals_, stage.run(residuals_, trunk_, work_));
  }

  residuals_.measure(cells, fit.shape);
  inject_(residuals_.inputs.transpose(), work_.wide, work_.scratch);
  pool_((trunk_ + work_.wide).max(0), trunk_, work_.scratch);
  const float amount = fit.shape[0];
  const Eigen::Vector2f form =
      fit.shape.tail<2>() - Eigen::Vector2f(kUsualBend * amount * amount, 0);
  Eigen::Array<float, kTrunk + net::kFitFacts, 1> facts;
  facts << trunk_.max(0).rowwise().mean(), amount, 10 * form.array(), std::log(fit.information) / 2;
  const auto outputs = output_(summarise_(facts).max(0));
  const auto output = [&](int index) { return outputs[index]; };

  FrameLikelihood likelihood;
  likelihood.sigma =
      net::kLeastSigma +
      net::kSigmaUnit * std::exp(net::kSigmaRange * squash(output(net::kLogSigma) / 4));
  likelihood.amount = amount + output(net::kShift) * likelihood.sigma;
  likelihood.form = form + net::kFormUnit * Eigen::Vector2f(output(net::kSecondComponent),
                                                            output(net::kThirdComponent));
  const AmountCurve miss = (amounts() - likelihood.amount) / likelihood.sigma;
  likelihood.log_likelihood = rate(rings, outputs.tail<net::kRatingChannels>()) -
                              (net::kFreedom + 1) / 2 * (miss.square() / net::kFreedom).log1p();
  return likelihood;
}

/// How natural the radial bright channel looks with each amount corrected, as a log-likelihood.
AmountCurve SingleFrameEstimator::rate(const RingFeatures& rings, const Context& context) const {
  Eigen::Array<float, kKnots, 1> ratings;
  for (int knot = 0; knot < kKnots; ++knot) {
    ratings[knot] = rate_((rings_(rings.col(knot)) + context).max(0))[0];
  }
  AmountCurve curve;
  for (int i = 0; i < kAmounts; ++i) {
    const int knot = i / kKnotStep;
    curve[i] =
        std::lerp(ratings[knot], ratings[knot + 1], static_cast<float>(i % kKnotStep) / kKnotStep);
  }
  return curve;
}

}  // namespace dv
