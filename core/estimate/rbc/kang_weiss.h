// The robust fit of the extended Kang-Weiss model to a radial bright channel.
#pragma once

#include <array>
#include <optional>

namespace dv {

struct RingProfile {
  static constexpr int kMaxRings = 320;

  int rings = 0;                            ///< n in the paper.
  float long_side = 0;                      ///< W in the paper, in rings.
  std::array<float, kMaxRings + 1> peak{};  ///< Z(1) to Z(n); NaN where no bin was full enough.
};

/// V(t) = (1 - Σ αᵢ tⁱ) / (1 + (t / focal)²)², where t is 1 on the last ring.
struct KangWeiss {
  static constexpr int kOrder = 8;

  double at(double t) const;

  double focal = 1;
  std::array<double, kOrder> alpha{};
  float inlier_share = 0;  ///< Of the rings' weight, after the last round.
};

/// Empty if there is nothing to fit: a black picture, or one of a few pixels.
std::optional<KangWeiss> fit_kang_weiss(const RingProfile& profile);

}  // namespace dv
