#include "core/apply/value_curve.h"

#include "core/kernel/reference.h"

namespace dv {

double ValueCurve::decode(double signal) const {
  return std::pow(reference::dv_to_linear(signal + transfer.black(), transfer), 1 / gamma);
}

double ValueCurve::encode(double value) const {
  if (value == 0) return 0;  // PQ's formula is a hair above it.
  return reference::dv_from_linear(std::pow(value, gamma), transfer) - transfer.black();
}

CurveTrial::CurveTrial(KernelTransfer curve, GainRange gains) : transfer(curve), range(gains) {
  for (int j = 0; j < kGains; ++j) {
    gains_[j] = range.lowest * std::pow(range.highest / range.lowest, j / (kGains - 1.0));
  }
  const double black = transfer.black();
  for (int i = 0; i < kSignals; ++i) {
    const double light = reference::dv_to_linear(black + signal(i), transfer);
    for (int j = 0; j < kGains; ++j) {
      const double code = reference::dv_from_linear(std::min(light * gains_[j], 1.0), transfer);
      results_[i][j] = static_cast<float>(code - black);
    }
  }
}

}  // namespace dv
