// Each function gives the reflectance for a signal from black up, by the formula in the maker's
// white paper or data sheet.
#include "core/light/log_curves.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

namespace dv {
namespace {

double exp10(double x) { return std::pow(10.0, x); }

double slog3(double signal) {
  constexpr double kJoint = 171.2102946929;
  const double code = 1023 * signal;
  return code < kJoint ? (code - 95) * 0.01125 / (kJoint - 95)
                       : 0.19 * exp10((code - 420) / 261.5) - 0.01;
}

double vlog(double signal) {
  return signal < 0.181 ? (signal - 0.125) / 5.6 : exp10((signal - 0.598206) / 0.241514) - 0.00873;
}

double logc3(double signal) {
  return signal < 0.149658 ? (signal - 0.092809) / 5.367655
                           : (exp10((signal - 0.385537) / 0.247190) - 0.052272) / 5.555556;
}

double logc4(double signal) {
  return (std::exp2(14 * (1023 * signal - 95) / (1023 - 95) + 6) - 64) * 117.45 / (262144 - 16);
}

/// Canon's light is 1 at a reflectance of 90 %.
double clog3(double signal) {
  return 0.9 * (signal < 0.15277891 ? (signal - 0.12512219) / 1.9754798
                                    : (exp10((signal - 0.12240537) / 0.36726845) - 1) / 14.98325);
}

double nlog(double signal) {
  const double code = 1023 * signal;
  return code < 452 ? std::pow(code / 650, 3) - 0.0075 : std::exp((code - 619) / 150);
}

double flog(double signal) {
  return signal < 0.100537775223865 ? (signal - 0.092864) / 8.735631
                                    : (exp10((signal - 0.790453) / 0.344676) - 0.009468) / 0.555556;
}

double dlog(double signal) {
  return signal < 0.14 ? (signal - 0.0929) / 6.025
                       : (exp10((signal - 0.584555) / 0.256663) - 0.0108) / 0.9892;
}

double applelog(double signal) {
  return signal < 0.20855532 ? std::sqrt(signal / 47.28711236) - 0.05641088
                             : std::exp2((signal - 0.69336945) / 0.08550479) - 0.00964052;
}

struct Maker {
  Transfer transfer;
  double (*light_of)(double signal);
  double black;
  bool full_range;
};

constexpr std::array kMakers{Maker{Transfer::kSlog3, slog3, 95.0 / 1023, true},
                             Maker{Transfer::kVlog, vlog, 0.125, true},
                             Maker{Transfer::kLogc3, logc3, 0.092809, false},
                             Maker{Transfer::kLogc4, logc4, 95.0 / 1023, false},
                             Maker{Transfer::kClog3, clog3, 0.12512219, true},
                             Maker{Transfer::kNlog, nlog, 0.12437263, true},
                             Maker{Transfer::kFlog, flog, 0.092864, true},
                             Maker{Transfer::kDlog, dlog, 0.0929, false},
                             Maker{Transfer::kApplelog, applelog, 0.15047645, false}};

size_t row_of(Transfer transfer) {
  return std::ranges::find(kMakers, transfer, &Maker::transfer) - kMakers.begin();
}

}  // namespace

std::shared_ptr<const ResponseCurve> log_curve(Transfer transfer) {
  const size_t row = row_of(transfer);
  if (row == kMakers.size()) return nullptr;
  static std::mutex mutex;
  static std::array<std::shared_ptr<const ResponseCurve>, kMakers.size()> curves;
  const std::lock_guard lock(mutex);
  if (!curves[row]) {
    const auto curve = std::make_shared<ResponseCurve>();
    curve->assign(kMakers[row].black, kMakers[row].light_of);
    curves[row] = curve;
  }
  return curves[row];
}

bool is_full_range_log(Transfer transfer) {
  return row_of(transfer) < kMakers.size() && kMakers[row_of(transfer)].full_range;
}

}  // namespace dv
