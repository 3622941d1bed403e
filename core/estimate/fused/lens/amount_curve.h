#pragma once

#include <Eigen/Core>

namespace dv {

constexpr int kAmounts = 384;

/// A log-probability for each amount of fall-off. Entry 0 is "none at all", which has a
/// probability of its own: many cameras correct their lenses themselves.
using AmountCurve = Eigen::Array<float, kAmounts, 1>;

/// RMS stops, and too little to see. The last entry is a cos⁴ lens of over seven stops, and what
/// seems much stronger is taken for a spotlight.
constexpr float kAmountStep = 0.012F;

inline AmountCurve amounts() { return AmountCurve::LinSpaced(0, kAmountStep * (kAmounts - 1)); }

}  // namespace dv
