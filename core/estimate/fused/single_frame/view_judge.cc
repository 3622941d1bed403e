#include "estimate/fused/single_frame/view_judge.h"

#include <algorithm>
#include <cmath>

#include "estimate/fused/learnt/view_weights.h"
#include "estimate/fused/single_frame/dense_layer.h"

namespace dv {
namespace {

constexpr std::array kRingEdges = {0.0F, 0.3F, 0.45F, 0.6F, 0.72F, 0.84F, 9.0F};
constexpr int kRings = kRingEdges.size() - 1;

/// The picture is rated at every eighth amount, and the ratings interpolated.
constexpr int kKnotStep = 8;
constexpr int kKnots = AmountCurve::RowsAtCompileTime / kKnotStep + 1;

/// One bright spot can rule out an amount, and it may be a lamp or a logo. So the bright channel
/// has only this much say, in nats.
constexpr float kStrongestRating = 6;

constexpr int kLevel = Clues::kLevel;
constexpr int kPeak = Clues::kPeak;
using PerRing = Eigen::Array<float, kRings, 1>;
using PerKnot = Eigen::Array<float, kKnots, 1>;

Eigen::Array2f roughness(const Clues& clues) {
  const auto usable = clues.support.col(kLevel);
  return {weighted_mean(clues.traits.col(Clues::kSpread), usable),
          weighted_mean(clues.traits.col(Clues::kTexture), usable)};
}

}  // namespace

Verdict ViewJudge::judge(const CellGrid& grid) {
  clues_.gather(grid);
  const ClueWeigher::Fit fit = fit_gradients();
  const Eigen::Vector2f form =
      fit.shape.tail<2>() - Eigen::Vector2f(kUsualBend * fit.shape[0] * fit.shape[0], 0);
  const auto [rating, brightest] = rate_bright_channel();
  Eigen::Array<float, 9, 1> facts;
  facts << fit.signs[0] + 2.5F, fit.signs[1], fit.signs[2], fit.shape[0], 10 * form.array(),
      3 * roughness(clues_), squash(4 * brightest);
  constexpr int kHidden = 24;
  const Eigen::Array<float, kHidden, 1> hidden =
      DenseLayer<9, kHidden>(learnt::kReview)(facts).max(0);
  const Eigen::Array4f revision = DenseLayer<kHidden, 4>(learnt::kRevise)(hidden);

  Verdict verdict;
  verdict.doubt = std::exp(fit.signs[0] + 0.3F * std::clamp(revision[1], -10.0F, 10.0F));
  verdict.amount = fit.shape[0] + 0.5F * revision[0] * verdict.doubt;
  verdict.form = form + 0.02F * revision.tail<2>().matrix();
  const AmountCurve miss = (amounts() - verdict.amount) / verdict.doubt;

  verdict.log_likelihood =
      (rating - rating.maxCoeff()).max(-kStrongestRating) - 2.5F * (miss.square() / 4).log1p();
  return verdict;
}

/// Two passes bring the fit near, so that each member judges a nearly corrected picture.
ClueWeigher::Fit ViewJudge::fit_gradients() {
  Eigen::Vector3f start = Eigen::Vector3f::Zero();
  for (int member = 0; member < 2; ++member) start = weigher_.fit(clues_, member, start).shape;
  ClueWeigher::Fit mean;
  for (int member = 0; member < ClueWeigher::members(); ++member) {
    const ClueWeigher::Fit fit = weigher_.fit(clues_, member, start);
    mean.shape += fit.shape / ClueWeigher::members();
    mean.signs += fit.signs / ClueWeigher::members();
  }
  return mean;
}

ViewJudge::Rating ViewJudge::rate_bright_channel() const {
  const PerKnot knots = PerKnot::LinSpaced(0, kAmountStep * kKnotStep * (kKnots - 1));
  using PerKnotAndRing = Eigen::Array<float, kKnots, kRings>;
  std::array<PerKnotAndRing, 4> quadrants;
  quadrants.fill(PerKnotAndRing::Constant(Clues::kNoPeak));
  PerKnotAndRing levels = PerKnotAndRing::Zero();
  PerRing usable = PerRing::Zero();
  for (int i = 0; i < CellGrid::kCells; ++i) {
    const float weight = clues_.support(i, kLevel);
    if (weight == 0) continue;
    int ring = 0;
    while (ring < kRings - 1 &&
           clues_.traits(i, Clues::kRadius) >= 2 * kRingEdges[ring + 1] * kRingEdges[ring + 1])
      ++ring;
    const PerKnot lift =
        -knots * (clues_.design[0](i, kLevel) + kUsualBend * knots * clues_.design[1](i, kLevel));
    auto peaks =
        quadrants[2 * i / CellGrid::kCells * 2 + i % CellGrid::kSide * 2 / CellGrid::kSide].col(
            ring);
    peaks = peaks.max(clues_.value(i, kPeak) + lift);
    levels.col(ring) += weight * (clues_.value(i, kLevel) + lift);
    usable[ring] += weight;
  }
  // An overlay may outshine the scene in one corner, so each ring takes its second brightest.
  const auto& [a, b, c, d] = quadrants;
  const PerKnotAndRing bright = a.max(b).min(c.max(d)).max(a.min(b).max(c.min(d)));

  constexpr int kFeatures = 3 * kRings + 3;
  constexpr int kHidden = 32;
  Eigen::Array<float, kFeatures, 1> features;
  features.tail<2>() = roughness(clues_);
  PerKnot ratings;
  for (int knot = 0; knot < kKnots; ++knot) {
    const PerRing peaks = bright.row(knot);
    const PerRing sums = levels.row(knot);
    const float level = sums.sum() / (usable.sum() + 1e-6F);
    features.head<3 * kRings + 1>() << squash(2 * peaks), squash(2 * (peaks - peaks.maxCoeff())),
        squash((sums - level * usable) / (usable + 1e-6F)), squash(4 * peaks.maxCoeff());
    const Eigen::Array<float, kHidden, 1> hidden =
        DenseLayer<kFeatures, kHidden>(learnt::kLook)(features).max(0);
    ratings[knot] = DenseLayer<kHidden, 1>(learnt::kRate)(hidden)[0];
  }

  AmountCurve curve;
  for (int i = 0; i < curve.size(); ++i) {
    const int knot = i / kKnotStep;
    curve[i] =
        std::lerp(ratings[knot], ratings[knot + 1], static_cast<float>(i % kKnotStep) / kKnotStep);
  }
  return {curve, bright.row(0).maxCoeff()};
}

}  // namespace dv
