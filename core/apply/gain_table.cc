#include "apply/gain_table.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apply/gain_table.cc"
#include <hwy/foreach_target.h>

#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Turns values of V into gains, in place, up to the next whole vector. Returns the largest.
float evaluate_law(const GainLaw& law, float* values, size_t count) {
  real peak = 0.0;
  for (size_t i = 0; i < count; i += kLanes) {
    real gain = dv_gain(load(values + i), law.exponent, law.ceiling) * law.exposure;
    if (law.gamma != 1) gain = pow(gain, 1 / law.gamma);
    store(gain, values + i);
    peak = max(peak, gain);
  }
  return hn::GetLane(hn::MaxOfLanes(kFloats, peak.lanes));
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

HWY_EXPORT(evaluate_law);

constexpr int kPadding = 16;           // Floats in the widest vector.
constexpr int kWidestShift = 5;        // Wider cells save nothing that can be measured.
constexpr size_t kMaxNodes = 1 << 20;  // Bounds the table to 4 MB at any frame size.

}  // namespace

int GainTable::finest_shift() const {
  int shift = 0;
  while (nodes_at(shift) > kMaxNodes) ++shift;
  return shift;
}

int GainTable::choose_shift(const RadialFrame& radial) const {
  std::array<float, Falloff::kIntervals + 1 + kPadding> gain{};
  std::ranges::copy(falloff_.curve, gain.begin());
  HWY_DYNAMIC_DISPATCH(evaluate_law)(law_, gain.data(), falloff_.curve.size());

  // Bilinear interpolation over a cell of side h is off by up to h²/8 times the sum of the
  // curvatures along and across the radius, which are g'' and g'/r. What counts is the error in
  // the result, and a gain over 1 has only inputs under 1/gain to act on.
  float curvature = 0;
  const int last = std::min(Falloff::kIntervals - 1,
                            static_cast<int>(Falloff::kIntervals * radial.reach / falloff_.reach));
  for (int i = 1; i <= last; ++i) {
    const float along = std::abs(gain[i + 1] - 2 * gain[i] + gain[i - 1]);
    const float across = std::abs(gain[i + 1] - gain[i - 1]) / (2.0F * i);
    curvature = std::max(curvature, (along + across) / std::max(gain[i], 1.0F));
  }
  const float intervals_per_pixel =
      std::max(radial.scale_x, radial.scale_y) * Falloff::kIntervals / falloff_.reach;
  const float overshoot = falloff_.reach - radial.reach;  // How far the curve is known outside.

  const int finest = finest_shift();
  int shift = std::max(kWidestShift, finest);
  for (; shift > finest; --shift) {
    const float side = intervals_per_pixel * (1 << shift);
    const bool known =
        std::hypot(radial.scale_x, radial.scale_y) * (1 << shift) <= std::max(overshoot, 0.05F);
    if (known && curvature * side * side / 8 <= law_.tolerance) break;
  }
  return shift;
}

void GainTable::update(const Falloff& falloff, const Geometry& geometry, const GainLaw& law) {
  if (falloff == falloff_ && geometry == geometry_ && law == law_ && !nodes_.empty()) return;
  nodes_.clear();  // If an allocation throws, the next call starts over.
  falloff_ = falloff;
  geometry_ = geometry;
  law_ = law;
  nodes_.reserve(nodes_at(finest_shift()) + kPadding);

  const RadialFrame radial(geometry, falloff.axis);
  unity_ = law.exposure == 1 && (law.exponent == 0 || falloff.is_flat());
  shift_ = choose_shift(radial);
  columns_ = columns_at(shift_);
  const size_t count = nodes_at(shift_);
  nodes_.resize(count + kPadding, 1);
  float* node = nodes_.data();
  for (int y = 0; node < nodes_.data() + count; y += step()) {
    for (int column = 0; column < columns_; ++column) {
      *node++ = falloff.at(radial.radius(column << shift_, y));
    }
  }
  peak_ = HWY_DYNAMIC_DISPATCH(evaluate_law)(law, nodes_.data(), count);
}

}  // namespace dv
#endif
