#include "core/estimate/fused/single_frame/shape_fit.h"

#include <Eigen/LU>
#include <algorithm>

namespace dv {
namespace {

using Cells = CellObservations;
using Column = PerCell<1>;
/// The information matrix, and beside it the gradient.
using Augmented = Eigen::Matrix<float, 3, 4>;

constexpr float kTinyWeight = 1e-6F;

template <class Values, class Weights>
float weighted_mean(const Values& values, const Weights& weights) {
  return (values * weights).sum() / (weights.sum() + kTinyWeight);
}

/// `pull` is the weighted residual.
Augmented equations(const PerCell<3>& design, const Column& weight, const Column& pull) {
  Augmented normal;
  for (int i = 0; i < 3; ++i) {
    const Column weighted = design.col(i) * weight;
    for (int k = i; k < 3; ++k) normal(i, k) = normal(k, i) = (weighted * design.col(k)).sum();
    normal(i, 3) = (design.col(i) * pull).sum();
  }
  return normal;
}

/// What a group of cells loses by having a constant of its own: (Σw·t)(Σw·t)ᵀ / Σw.
template <int Count>
Augmented absorbed(const PerCell<3>& design, const Column& left, const Column& weight, int first) {
  const auto part = [first](const auto& column) { return column.template segment<Count>(first); };
  Eigen::Vector4f sums;
  for (int i = 0; i < 3; ++i) sums[i] = (part(design.col(i)) * part(weight)).sum();
  sums[3] = (part(left) * part(weight)).sum();
  return sums.head<3>() * sums.transpose() / (part(weight).sum() + kTinyWeight);
}

Augmented channel_equations(const Cells& cells, const PerCell<kResiduals>& all_residuals,
                            const PerCell<kHeadOutputs>& all_heads, int channel) {
  const auto residuals = all_residuals.middleCols<Cells::kKinds>(channel * kChannelResiduals);
  const auto heads =
      all_heads.middleCols<kHeadOutputs / 2>(channel == kLuminance ? 0 : kHeadOutputs / 2);
  const auto weight_of = [&](int head, int kind) -> Column {
    return net::kUnitWeight * bounded_exp(heads.col(head)) * cells.support.col(kind);
  };

  Augmented normal = Augmented::Zero();
  for (int design = 0; design < Cells::kLoss; ++design) {
    Column total = Column::Zero();
    Column pull = Column::Zero();
    for (int kind = 0; kind < kSlopeHeads; ++kind) {
      if (Cells::design_of(kind) != design) continue;
      const Column weight = weight_of(kind, kind);
      total += weight;
      pull += weight * residuals.col(kind);
    }
    pull -= heads.col(kHeads + design) * total;
    normal += equations(cells.design[design], total, pull);
  }

  const PerCell<3>& loss = cells.design[Cells::kLoss];
  int row_head = kSlopeHeads;
  int head = kSlopeHeads + net::kRowHeads;
  for (const auto& [kind, surfaces] :
       {std::pair(Cells::kLevel, net::kLevelHeads), {Cells::kPeak, net::kPeakHeads}}) {
    const Column left = residuals.col(kind);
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
  return normal;
}

}  // namespace

void ShapeFit::start(const Cells& cells, const Eigen::Array3f& guess) {
  removed_.setZero();
  removed_.row(0) = guess;
  shapes = removed_;
  measure_residuals(cells);
}

void ShapeFit::refine(const Cells& cells, const PerCell<kHeadOutputs>& heads) {
  for (int channel = 0; channel < kChannels; ++channel) {
    const Augmented normal = channel_equations(cells, residuals, heads, channel);
    const Eigen::Matrix3f basis = basis_of(channel).cast<float>();
    auto shape = shapes.col(channel);
    const Eigen::Array3f ridge =
        Eigen::Array3f(net::kFormRidge) / (net::kRidgeKnee + shape[0] * shape[0]);
    Eigen::Matrix3f precision = basis.transpose() * normal.leftCols<3>() * basis;
    precision.diagonal() += ridge.matrix();
    Eigen::Vector3f gradient = basis.transpose() * normal.col(3);
    gradient.tail<2>().array() -= ridge.tail<2>() * shape.tail<2>().array();
    shape += precision.inverse() * gradient;
    information[channel] = std::max(precision(0, 0), ridge[0]);
  }
  measure_residuals(cells);
}

void ShapeFit::settle_tint(const Cells& cells, const Eigen::Matrix3f& start) {
  // Stops for each radius, for each Channel. A slope that misses by so much has half the weight.
  // Shade changes the brightness far more than the colour.
  constexpr float kHalfWeight[] = {2, 0.3F, 0.3F};
  shapes = start;
  for (int round = 0; round < 4; ++round) {
    measure_residuals(cells);
    std::array<Augmented, kChannels> normal;
    normal.fill(Augmented::Zero());
    for (int kind = 0; kind < Cells::kPeakX; ++kind) {
      const auto miss = [&](int c) { return residuals.col(c * kChannelResiduals + kind); };
      Column doubt = Column::Ones();
      for (int c = 0; c < kChannels; ++c) doubt += (miss(c) / kHalfWeight[c]).square();
      const Column weight = cells.support.col(kind) / doubt;
      for (const int c : {kRed, kBlue}) {
        normal[c] += equations(cells.design[Cells::design_of(kind)], weight, weight * miss(c));
      }
    }
    for (const int c : {kRed, kBlue}) {
      const Eigen::Matrix3f basis = basis_of(c).cast<float>();
      Eigen::Matrix3f precision = basis.transpose() * normal[c].leftCols<3>() * basis;
      precision.diagonal() += Eigen::Vector3f(net::kFormRidge) / net::kRidgeKnee;
      shapes.col(c) += precision.inverse() * basis.transpose() * normal[c].col(3);
    }
  }
}

void ShapeFit::measure_residuals(const Cells& cells) {
  const Column usable = cells.support.col(Cells::kLevel);
  for (int channel = 0; channel < kChannels; ++channel) {
    const Eigen::Vector3f curve =
        basis_of(channel).cast<float>() * (shapes - removed_).col(channel);
    auto left = residuals.middleCols<kChannelResiduals>(channel * kChannelResiduals);
    for (int kind = 0; kind < Cells::kKinds; ++kind) {
      left.col(kind) = cells.value[channel].col(kind) -
                       cells.design[Cells::design_of(kind)].matrix().lazyProduct(curve).array();
    }
    auto extra = left.rightCols<net::kExtraResiduals>();
    extra.col(net::kPeakBelowWhite) = left.col(Cells::kPeak);
    for (int row = 0; row < CellGrid::kCells; row += CellGrid::kSide) {
      const auto levels = left.col(Cells::kLevel).segment<CellGrid::kSide>(row);
      extra.col(net::kLevelInRow).segment<CellGrid::kSide>(row) =
          levels - weighted_mean(levels, usable.segment<CellGrid::kSide>(row));
    }
    for (const int kind : {Cells::kLevel, Cells::kPeak}) {
      left.col(kind) -= weighted_mean(left.col(kind), usable);
    }
    left.leftCols<Cells::kKinds>() *= cells.support.sign();
    extra.colwise() *= usable.sign();
  }
}

Eigen::Array<float, net::kRings, 1> ShapeFit::bright_channel(const Cells& cells) const {
  Eigen::Array<float, net::kRings, 1> peaks = decltype(peaks)::Constant(-INFINITY);
  for (int i = 0; i < CellGrid::kCells; ++i) {
    if (cells.support.col(Cells::kPeak)[i] == 0) continue;
    float& peak = peaks[std::min<int>(cells.radius[i] * net::kRings, net::kRings - 1)];
    peak = std::max(peak, residuals.col(Cells::kPeak)[i]);
  }
  return peaks.isFinite().select(peaks - peaks.maxCoeff(), 0);
}

}  // namespace dv
