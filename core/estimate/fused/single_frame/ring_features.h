// The radial bright channel as it would be if each amount of fall-off were corrected.
#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/lens/amount_curve.h"
#include "core/estimate/fused/single_frame/cell_observations.h"

namespace dv {

/// Every eighth amount is a knot. A rating is found at the knots, and interpolated between them.
constexpr int kKnotStep = 8;
constexpr int kKnots = kAmounts / kKnotStep + 1;

constexpr int kRatedRings = 6;
/// Each ring's peak, that peak under the brightest ring's, and its mean level; then the brightest.
constexpr int kRingFeatures = 3 * kRatedRings + 1;

/// A column for each knot.
using RingFeatures = Eigen::Array<float, kRingFeatures, kKnots>;

RingFeatures corrected_rings(const CellObservations& cells);

}  // namespace dv
