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

/// Turns values of V into gains, in place, up to the next whole vector. Returns their range.
GainRange evaluate_law(const GainLaw& law, float* values, size_t count) {
  real lowest = 1e30;
  real highest = 0.0;
  for (size_t i = 0; i < count; i += kLanes) {
    real gain = dv_gain(load(values + i), law.exponent, law.ceiling) * law.exposure;
    if (law.gamma != 1) gain = pow(gain, 1 / law.gamma);
    store(gain, values + i);
    lowest = min(lowest, gain);
    highest = max(highest, gain);
  }
  return {hn::GetLane(hn::MinOfLanes(kFloats, lowest.lanes)),
          hn::GetLane(hn::MaxOfLanes(kFloats, highest.lanes))};
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

HWY_EXPORT(evaluate_law);

constexpr int kPadding = 16;           // Floats in the widest vector.
constexpr size_t kMaxNodes = 1 << 20;  // Bounds the table to 4 MB at any frame size.

}  // namespace

int GainTable::finest_shift() const {
  int shift = 0;
  while (nodes_at(shift) > kMaxNodes) ++shift;
  return shift;
}

/// Sets the slope and the step from the radial curve.
void GainTable::survey(const RadialFrame& radial) {
  std::array<float, Falloff::kIntervals + 1 + kPadding> gain{};
  std::ranges::copy(falloff_.curve, gain.begin());
  HWY_DYNAMIC_DISPATCH(evaluate_law)(law_, gain.data(), falloff_.curve.size());

  // Bilinear interpolation over a cell of side h is off by up to h²/8 times the sum of the
  // curvatures along and across the radius, which are g'' and g'/r. What counts is the error in
  // the result, and a gain over 1 has only inputs under 1/gain to act on.
  float curvature = 0;
  float slope = 0;
  const int last = std::min(Falloff::kIntervals - 1,
                            static_cast<int>(Falloff::kIntervals * radial.reach / falloff_.reach));
  for (int i = 1; i <= last; ++i) {
    const float along = std::abs(gain[i + 1] - 2 * gain[i] + gain[i - 1]);
    const float rise = std::abs(gain[i + 1] - gain[i - 1]) / 2;
    const float weight = 1 / std::max(gain[i], 1.0F);
    curvature = std::max(curvature, (along + rise / i) * weight);
    slope = std::max(slope, rise * weight);
  }
  const float intervals_per_pixel =
      std::max(radial.scale_x, radial.scale_y) * Falloff::kIntervals / falloff_.reach;
  const float overshoot = falloff_.reach - radial.reach;  // How far the curve is known outside.

  slope_ = slope * intervals_per_pixel;

  const int finest = finest_shift();
  for (shift_ = kWidestShift; shift_ > finest; --shift_) {
    const float side = intervals_per_pixel * step();
    const bool known =
        std::hypot(radial.scale_x, radial.scale_y) * step() <= std::max(overshoot, 0.05F);
    if (known && curvature * side * side / 8 <= law_.tolerance) break;
  }
}

void GainTable::update(const Falloff& falloff, const Geometry& geometry, const GainLaw& law) {
  if (falloff == falloff_ && geometry == geometry_ && law == law_ && !nodes_.empty()) return;
  nodes_.clear();  // If an allocation throws, the next call starts over.
  falloff_ = falloff;
  geometry_ = geometry;
  law_ = law;
  ++serial_;
  nodes_.reserve(nodes_at(finest_shift()) + kPadding);

  const RadialFrame radial(geometry, falloff.axis);
  unity_ = law.exposure == 1 && (law.exponent == 0 || falloff.is_flat());
  survey(radial);
  columns_ = columns_at(shift_);
  const size_t count = nodes_at(shift_);
  nodes_.resize(count + kPadding);
  float* node = nodes_.data();
  for (int y = 0; node < nodes_.data() + count; y += step()) {
    for (int column = 0; column < columns_; ++column) {
      *node++ = falloff.at(radial.radius(column << shift_, y));
    }
  }
  std::fill_n(node, kPadding, 1.0F);
  range_ = HWY_DYNAMIC_DISPATCH(evaluate_law)(law, nodes_.data(), count);
}

}  // namespace dv
#endif
