#include "core/apply/octave_curve.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/frame/format.h"
#include "core/kernel/reference.h"

namespace dv {
namespace {

constexpr int kTerms = OctaveCurve::kTerms;

/// Interpolates at Chebyshev-Lobatto nodes. They include the ends, so octaves join.
std::array<double, kTerms> fit_quartic(double first, double last,
                                       const std::function<double(double)>& function) {
  const auto node = [=](int i) {
    return std::lerp(first, last, (1 - std::cos(std::numbers::pi * i / (kTerms - 1))) / 2);
  };
  std::array<double, kTerms> sum{};
  for (int i = 0; i < kTerms; ++i) {
    std::array<double, kTerms> lagrange{function(node(i))};
    for (int j = 0; j < kTerms; ++j) {
      if (j == i) continue;
      for (int k = kTerms - 1; k >= 0; --k) {
        lagrange[k] = ((k > 0 ? lagrange[k - 1] : 0) - node(j) * lagrange[k]) / (node(i) - node(j));
      }
    }
    for (int k = 0; k < kTerms; ++k) sum[k] += lagrange[k];
  }
  return sum;
}

/// The gamma under which a curve is straightest near black, where one quartic must do.
double gamma_for(Transfer transfer) {
  if (transfer == Transfer::kPq) return 2.4;
  if (transfer == Transfer::kHlg) return 2;
  return std::max(pure_gamma(transfer), 1.0);
}

/// The code value at which an octave should end: where the curve changes its formula.
double joint_of(Transfer transfer) {
  if (transfer == Transfer::kSrgb) return DV_SRGB_TOE;
  if (transfer == Transfer::kBt709) return 4.5 * DV_BT709_BETA;
  // PQ has one formula, but its top half bends too much for one quartic.
  return transfer == Transfer::kHlg ? 0.5 : 0.7;
}

/// For arguments from 0 to 1, with the narrowest octaves of which one ends at `joint`.
OctaveCurve from_zero(const std::function<double(double)>& function, double joint) {
  constexpr double kStart = OctaveCurve::kStart;
  constexpr double kFinest = OctaveCurve::kEnd - kStart - 1;
  for (int octave = OctaveCurve::kOctaves - 1; octave > 0; --octave) {
    const double scale = (std::ldexp(kStart, octave) - kStart) / joint;
    if (scale < kFinest) return {function, 1, scale};
  }
  return {function, 1, kFinest};
}

}  // namespace

OctaveCurve::OctaveCurve(const std::function<double(double)>& function, double last,
                         double octave_scale, double octave_offset)
    : scale(static_cast<float>(octave_scale)),
      offset(static_cast<float>(octave_offset)),
      end(static_cast<float>(last * scale + offset)) {
  float start = kStart;
  for (int octave = 0; octave < kOctaves && start < end; ++octave, start *= 2) {
    const auto quartic = fit_quartic(start, std::min(2 * start, end), [&](double argument) {
      return function((argument - offset) / scale);
    });
    for (int k = 0; k < kTerms; ++k) terms[k][octave] = static_cast<float>(quartic[k]);
  }
}

TransferTables::TransferTables(Transfer curve) : transfer(curve), gamma(gamma_for(curve)) {
  const int id = static_cast<int>(curve);
  const auto to_light = [this](double value) { return std::pow(value, gamma); };
  const auto to_value = [this](double light) { return std::pow(light, 1 / gamma); };
  const auto decoded = [&](double code) { return to_value(reference::dv_to_linear(code, id)); };
  const auto encoded = [&](double value) { return reference::dv_from_linear(to_light(value), id); };
  decode = from_zero(decoded, joint_of(curve));
  encode = from_zero(encoded, decoded(joint_of(curve)));
  power = from_zero(to_light, 0.5);
  const double scale = is_curved() ? encode.scale : 1;
  root = {[&](double gain) { return scale * to_value(gain); }, 32, OctaveCurve::kEnd / 32, 0};
}

bool TransferTables::is_curved() const { return pure_gamma(transfer) == 0; }

}  // namespace dv
