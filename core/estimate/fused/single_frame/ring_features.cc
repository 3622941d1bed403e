#include "core/estimate/fused/single_frame/ring_features.h"

#include <array>

namespace dv {
namespace {

/// Picture radii at which all rings but the last end.
constexpr std::array<float, kRatedRings - 1> kRingEdges = {0.3F, 0.45F, 0.6F, 0.72F, 0.84F};

using Cells = CellObservations;
using PerRing = Eigen::Array<float, kRatedRings, 1>;
using PerKnot = Eigen::Array<float, kKnots, 1>;
using PerKnotAndRing = Eigen::Array<float, kKnots, kRatedRings>;

int ring_of(const Cells& cells, int cell) {
  const float squared_radius = cells.features.col(Cells::kSquaredRadius)[cell] / 2;
  int ring = 0;
  for (const float edge : kRingEdges) ring += squared_radius >= edge * edge;
  return ring;
}

}  // namespace

RingFeatures corrected_rings(const CellObservations& cells) {
  constexpr int kSide = CellGrid::kSide;
  const PerKnot knots = PerKnot::LinSpaced(0, kAmountStep * kAmounts);
  std::array<PerKnotAndRing, 4> quadrants;
  quadrants.fill(PerKnotAndRing::Constant(Cells::kNoPeak));
  PerKnotAndRing levels = PerKnotAndRing::Zero();
  PerRing usable = PerRing::Zero();
  for (int i = 0; i < CellGrid::kCells; ++i) {
    const float weight = cells.support.col(Cells::kLevel)[i];
    if (weight == 0) continue;
    const int ring = ring_of(cells, i);
    const auto design = cells.design[Cells::kLoss].row(i);
    const PerKnot lift = -knots * (design[0] + kUsualBend * knots * design[1]);
    auto peaks = quadrants[2 * (i / kSide >= kSide / 2) + (i % kSide >= kSide / 2)].col(ring);
    peaks = peaks.max(cells.value.col(Cells::kPeak)[i] + lift);
    levels.col(ring) += weight * (cells.value.col(Cells::kLevel)[i] + lift);
    usable[ring] += weight;
  }
  // An overlay may outshine the scene in one corner, so each ring takes its second brightest.
  const auto& [a, b, c, d] = quadrants;
  const PerKnotAndRing bright = a.max(b).min(c.max(d)).max(a.min(b).max(c.min(d)));

  RingFeatures features;
  for (int knot = 0; knot < kKnots; ++knot) {
    const PerRing peaks = bright.row(knot);
    const PerRing sums = levels.row(knot);
    const float level = sums.sum() / (usable.sum() + 1e-6F);
    features.col(knot) << squash(2 * peaks), squash(2 * (peaks - peaks.maxCoeff())),
        squash((sums - level * usable) / (usable + 1e-6F)), squash(4 * peaks.maxCoeff());
  }
  return features;
}

}  // namespace dv
