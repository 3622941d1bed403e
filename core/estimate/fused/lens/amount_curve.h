#pragma once

#include <Eigen/Core>

namespace dv {

constexpr int kAmounts = 256;

/// A log-probability for each amount of fall-off. Entry 0 is "none at all", which has a
/// probability of its own: many cameras correct their lenses themselves.
using AmountCurve = Eigen::Array<float, kAmounts, 1>;

/// RMS stops. The last entry is a corner five stops down.
constexpr float kAmountStep = 0.008F;

inline AmountCurve amounts() { return AmountCurve::LinSpaced(0, kAmountStep * (kAmounts - 1)); }

/// The second component of a strong lens is about this times the amount squared.
constexpr float kUsualBend = -0.085F;

}  // namespace dv
