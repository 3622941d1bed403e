#include "apply/octave_curve.h"

#include <cmath>
#include <numbers>

#include "kernel/reference.h"

namespace dv {
namespace {

constexpr int kTerms = OctaveCurve::kTerms;
constexpr double kGamma = 2.4;

/// Interpolates at Chebyshev-Lobatto nodes from 1 to `last`. They include the ends, so octaves
/// join.
std::array<double, kTerms> fit_quartic(double last, const std::function<double(double)>& function) {
  const auto node = [last](int i) {
    return std::lerp(1.0, last, (1 - std::cos(std::numbers::pi * i / (kTerms - 1))) / 2);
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

/// The code value at which a curve's toe ends, or 1.
double joint_of(Transfer transfer) {
  if (transfer == Transfer::kSrgb) return DV_SRGB_TOE;
  if (transfer == Transfer::kBt709) return 4.5 * DV_BT709_BETA;
  // PQ has none, but its top half bends too much for one quartic.
  if (transfer == Transfer::kPq) return 2.0 / 3;
  return transfer == Transfer::kHlg ? 0.5 : 1;
}

}  // namespace

OctaveCurve::OctaveCurve(const std::function<double(double)>& function, double top, double joint)
    : scale(static_cast<float>(std::exp2(std::ceil(std::log2(joint) - 1e-6)) / joint)) {
  const int end = static_cast<int>(std::ceil(std::log2(top * scale) - 1e-6));
  lowest = std::ldexp(1.0F, end - kOctaves);
  highest = std::min<float>(top * scale, std::nextafter(std::ldexp(1.0F, end), 0.0F));
  for (int octave = end - kOctaves; octave < end; ++octave) {
    constexpr int kExponentBias = 127;
    const double last = std::min(2.0, std::ldexp(top * scale, -octave));
    const auto quartic =
        fit_quartic(last, [&](double m) { return function(std::ldexp(m, octave) / scale); });
    for (int k = 0; k < kTerms; ++k) terms[k][(octave + kExponentBias) % kOctaves] = quartic[k];
  }
}

TransferTables::TransferTables(Transfer curve) : transfer(curve) {
  const int id = static_cast<int>(curve);
  const auto decoded = [id](double code) {
    return std::pow(reference::dv_to_linear(code, id), 1 / kGamma);
  };
  const auto encoded = [id](double value) {
    return reference::dv_from_linear(std::pow(value, kGamma), id);
  };
  decode = {decoded, 1, joint_of(curve)};
  encode = {encoded, 1, decoded(joint_of(curve))};
  power = {[](double value) { return std::pow(value, kGamma); }, 1};
  root = {[this](double light) { return encode.scale * std::pow(light, 1 / kGamma); },
          kGreatestGain};
}

}  // namespace dv
