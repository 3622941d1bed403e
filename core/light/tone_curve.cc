#include "core/light/tone_curve.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

constexpr double kGamma = 2.4;
constexpr int kSpans = ToneCurve::kKnots - 1;

double over_slopes(const ToneCurve::Knots& values, const ToneCurve& tone) {
  double sum = 0;
  for (int k = 0; k < ToneCurve::kKnots; ++k) sum += values[k] / tone.slopes[k];
  return sum;
}

}  // namespace

double ToneCurve::level_of(double recorded) {
  return std::pow(std::max(recorded, 0.0), 1 / kGamma);
}

ToneCurve::Knots ToneCurve::shares_at(double level) {
  const double position = std::clamp(level, 0.0, 1.0) * kSpans;
  const int span = std::min(static_cast<int>(position), kSpans - 1);
  Knots shares{};
  shares[span + 1] = position - span;
  shares[span] = 1 - shares[span + 1];
  return shares;
}

// Each is the integral of the knot's share by d(log light), from white down.
ToneCurve::Knots ToneCurve::log_terms(double recorded) {
  constexpr double kDarkest = 1e-12;
  static const auto kLogs = [] {
    Knots logs{};
    for (int k = 1; k < kKnots; ++k) logs[k] = std::log(k);
    return logs;
  }();
  const double log_position = std::log(std::max(recorded, kDarkest)) / kGamma + kLogs[kSpans];
  const double position = std::exp(log_position);
  Knots terms{};
  terms[kSpans] = kGamma * std::max(log_position - kLogs[kSpans], 0.0);
  for (int span = kSpans - 1; span + 1 > position && span >= 0; --span) {
    const bool whole = span > position;
    const double length = kLogs[span + 1] - (whole ? kLogs[span] : log_position);
    const double upper = span + 1 - (whole ? span : position) - span * length;
    terms[span + 1] -= kGamma * upper;
    terms[span] -= kGamma * (length - upper);
  }
  return terms;
}

double ToneCurve::scene_light(double recorded) const {
  return recorded > 0 ? std::exp(over_slopes(log_terms(recorded), *this)) : 0;
}

double ToneCurve::slope_at(double recorded) const {
  return 1 / over_slopes(shares_at(level_of(recorded)), *this);
}

float ToneCurve::distance(const ToneCurve& other) const {
  float greatest = 0;
  for (int k = 0; k < kKnots; ++k) {
    greatest = std::max(greatest, std::abs(slopes[k] - other.slopes[k]));
  }
  return greatest;
}

ToneCurve blend(const ToneCurve& from, const ToneCurve& to, float t) {
  ToneCurve result;
  for (int k = 0; k < ToneCurve::kKnots; ++k) {
    result.slopes[k] = std::lerp(from.slopes[k], to.slopes[k], t);
  }
  return result;
}

}  // namespace dv
