// What the word path's tables are fitted to, and measured against.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/apply/gain_table.h"
#include "core/kernel/kernel_transfer.h"

namespace dv {

/// A transfer curve by way of a value that is light^(1/gamma). A gain on light is still a gain
/// there, and with the right gamma both directions are straight enough for a small table.
/// Signals count from the curve's black.
struct ValueCurve {
  double decode(double signal) const;
  double encode(double value) const;
  double white() const { return 1.0 - transfer.black(); }

  KernelTransfer transfer;
  double gamma;
};

/// The kernel's results for a spread of signals and gains.
class CurveTrial {
 public:
  CurveTrial(KernelTransfer curve, GainRange gains);

  /// The greatest error of encode(decode(signal), gain^(1/gamma)), as a signal. It stops at the
  /// first over `limit`.
  template <class Decode, class Encode>
  double error(double gamma, double limit, Decode decode, Encode encode) const {
    std::array<double, kGains> factors{};
    for (int j = 0; j < kGains; ++j) factors[j] = std::pow(gains_[j], 1 / gamma);
    double worst = 0;
    for (int i = 0; i < kSignals && worst <= limit; ++i) {
      const auto value = decode(signal(i));
      for (int j = 0; j < kGains; ++j) {
        const double miss = std::abs(encode(value, factors[j]) - results_[i][j]);
        worst = std::isnan(miss) ? INFINITY : std::max(worst, miss);
      }
    }
    return worst;
  }

  /// About how much an error in a signal grows, at most.
  double magnification(double of) const {
    const int i =
        std::min(static_cast<int>(std::sqrt(of / signal(kSignals - 1)) * kSignals), kSignals - 1);
    return std::max(results_[i].back() / signal(i), 1.0);
  }

  const KernelTransfer transfer;
  const GainRange range;

 private:
  static constexpr int kSignals = 256;
  static constexpr int kGains = 9;

  /// They crowd toward black, where curves bend most.
  double signal(int i) const {
    const double root = (i + 1.0) / kSignals;
    return (1.0 - transfer.black()) * root * root;
  }

  std::array<double, kGains> gains_{};
  std::array<std::array<float, kGains>, kSignals> results_{};
};

}  // namespace dv
