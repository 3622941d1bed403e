#include "core/estimate/fused/single_frame/shape_fit.h"

#include <Eigen/LU>
#include <algorithm>

#include "core/estimate/fused/lens/amount_curve.h"

namespace dv {
namespace {

using Cells = CellObservations;
using Column = PerCell<1>;
/// The information matrix, and beside it the gradient.
using NormalEquations = Eigen::Matrix<float, 3, 4>;

constexpr float kTinyWeight = 1e-6F;

template <class Values, class Weights>
float weighted_mean(const Values& values, const Weights& weights) {
  return (values * weights).sum() / (weights.sum() + kTinyWeight);
}

/// `pull` is the weighted residual.
NormalEquations equations(const PerCell<3>& design, const Column& weight, const Column& pull) {
  NormalEquations normal;
  for (int i = 0; i < 3; ++i) {
    const Column weighted = design.col(i) * weight;
    for (int k = i; k < 3; ++k) normal(i, k) = normal(k, i) = (weighted * design.col(k)).sum();
    normal(i, 3) = (design.col(i) * pull).sum();
  }
  return normal;
}

/// What a group of cells loses by having a constant of its own: (Σw·t)(Σw·t)ᵀ / Σw.
template <int Count>
NormalEquations absorbed(const PerCell<3>& design, const Column& left, const Column& weight,
                         int first) {
  const auto part = [first](const auto& column) { return column.template segment<Count>(first); };
  Eigen::Vector4f sums;
  for (int i = 0; i < 3; ++i) sums[i] = (part(design.col(i)) * part(weight)).sum();
  sums[3] = (part(left) * part(weight)).sum();
  return sums.head<3>() * sums.transpose() / (part(weight).sum() + kTinyWeight);
}

}  // namespace

void Residuals::measure(const Cells& cells, const Eigen::Vector3f& tried) {
  shape = tried;
  for (int kind = 0; kind < Cells::kKinds; ++kind) {
    left.col(kind) = cells.value.col(kind) -
                     cells.design[Cells::design_of(kind)].matrix().lazyProduct(shape).array();
  }
  const Column usable = cells.support.col(Cells::kLevel);
  auto level = left.col(Cells::kLevel);
  auto peak = left.col(Cells::kPeak);
  auto extra = inputs.rightCols<net::kExtraResiduals>();
  extra.col(net::kPeakBelowWhite) = 2 * peak * usable.sign();
  for (int row = 0; row < CellGrid::kCells; row += CellGrid::kSide) {
    const auto levels = level.segment<CellGrid::kSide>(row);
    const auto weights = usable.segment<CellGrid::kSide>(row);
    extra.col(net::kLevelInRow).segment<CellGrid::kSide>(row) =
        2 * (levels - weighted_mean(levels, weights)) * weights.sign();
  }
  level -= weighted_mean(level, usable);
  peak += 1 - (usable > 0).select(peak, Cells::kNoPeak).maxCoeff();
  for (int kind = 0; kind < Cells::kKinds; ++kind) {
    inputs.col(kind) = left.col(kind) / net::kResidualScales[kind] * cells.support.col(kind).sign();
  }
  for (auto input : inputs.colwise()) input = squash(input);
}

ShapeFit fit_shape(const Cells& cells, const Residuals& residuals,
                   const PerCell<kHeadOutputs>& heads) {
  const auto weight_of = [&](int head, int kind) -> Column {
    const Column logit = squash(heads.col(head) / net::kLogWeightUnit);
    return (net::kLogWeightRange * logit + net::kLogWeightOffset).exp() * cells.support.col(kind);
  };

  NormalEquations normal = NormalEquations::Zero();
  for (int design = 0; design < Cells::kLoss; ++design) {
    Column total = Column::Zero();
    Column pull = Column::Zero();
    for (int kind = 0; kind < kSlopeHeads; ++kind) {
      if (Cells::design_of(kind) != design) continue;
      const Column weight = weight_of(kind, kind);
      total += weight;
      pull += weight * residuals.left.col(kind);
    }
    pull -= net::kSceneSlopeUnit * heads.col(kHeads + design) * total;
    normal += equations(cells.design[design], total, pull);
  }

  const PerCell<3>& loss = cells.design[Cells::kLoss];
  int row_head = kSlopeHeads;
  int head = kSlopeHeads + net::kRowHeads;
  for (const auto& [kind, surfaces] :
       {std::pair(Cells::kLevel, net::kLevelHeads), {Cells::kPeak, net::kPeakHeads}}) {
    const Column left = residuals.left.col(kind);
    Column total = weight_of(row_head++, kind);
    for (int row = 0; row < CellGrid::kCells; row += CellGrid::kSide) {
      normal -= absorbed<CellGrid::kSide>(loss, left, total, row);
    }
    for (int surface = 0; surface < surfaces; ++surface) {
      const Column weight = weight_of(head++, kind);
      normal -= absorbed<CellGrid::kCells>(loss, left, weight, 0);
      total += weight;
    }
    normal += equations(loss, total, total * left);
  }

  const float amount = std::max(residuals.shape[0], 0.0F);
  const Eigen::Vector3f usual(amount, kUsualBend * amount * amount, 0);
  const Eigen::Vector3f ridge =
      Eigen::Array3f(net::kFormRidge) / (net::kRidgeKnee + amount * amount) + net::kLeastRidge;
  const Eigen::Matrix3f information = normal.leftCols<3>() + Eigen::Matrix3f(ridge.asDiagonal());
  const Eigen::Vector3f gradient = normal.col(3) + ridge.cwiseProduct(usual - residuals.shape);
  return {residuals.shape + information.inverse() * gradient,
          std::max(information(0, 0), net::kLeastRidge)};
}

}  // namespace dv
