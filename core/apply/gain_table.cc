#include "core/apply/gain_table.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/kernel/reference.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/apply/gain_table.cc"
#include <hwy/foreach_target.h>

#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Turns values of V into gains, in place, up to the next whole vector. Returns their range.
GainRange evaluate_law(const GainLaw& law, float* values, size_t count) {
  // Two short loops let the processor overlap more vectors than one long one.
  for (size_t i = 0; i < count; i += kLanes) {
    store(dv_gain(load(values + i), law.exponent, law.ceiling) * law.exposure, values + i);
  }
  real lowest = 1e30;
  real highest = 0.0;
  for (size_t i = 0; i < count; i += kLanes) {
    const real gain = law.gamma == 1 ? load(values + i) : pow(load(values + i), 1 / law.gamma);
    store(gain, values + i);
    lowest = min(lowest, gain);
    highest = max(highest, gain);
  }
  return {hn::GetLane(hn::MinOfLanes(kFloats, lowest.lanes)),
          hn::GetLane(hn::MaxOfLanes(kFloats, highest.lanes))};
}

/// The largest change of `nodes` less `base` across a cell, where a gain over 1 has only inputs
/// under 1/gain to act on. `base` may be null.
float steepest_cell(const float* nodes, const float* base, int columns, int rows) {
  real steepest = 0.0;
  for (int row = 0; row + 1 < rows; ++row) {
    for (int column = 0; column + 1 < columns; column += kLanes) {
      const size_t first = static_cast<size_t>(row) * columns + column;
      const auto at = [&](size_t i) HWY_ATTR {
        return base ? load(nodes + i) - load(base + i) : load(nodes + i);
      };
      const real across = at(first + 1) - at(first);
      const real down = at(first + columns) - at(first);
      const real gain = max(load(nodes + first), 1.0);
      const real square = (across * across + down * down) / (gain * gain);
      steepest = max(steepest, pick(hn::FirstN(kFloats, columns - 1 - column), square, 0.0));
    }
  }
  return std::sqrt(hn::GetLane(hn::MaxOfLanes(kFloats, steepest.lanes)));
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

HWY_EXPORT(evaluate_law);
HWY_EXPORT(steepest_cell);

constexpr int kPadding = 16;           // Floats in the widest vector.
constexpr size_t kMaxNodes = 1 << 20;  // Bounds a layer to 4 MB at any frame size.

/// Per square pixel. Bilinear interpolation over a cell of side h errs by up to h² / 8 times this.
/// It is the sum of the curvatures along and across the radius, g'' and g'/r. What counts is the
/// error in the result, and a gain over 1 has only inputs under 1/gain to act on.
float curvature_of(const Falloff& falloff, const Falloff::Curve& curve, const RadialFrame& radial,
                   const GainLaw& law) {
  std::array<float, Falloff::kIntervals + 1 + kPadding> gain{};
  std::ranges::copy(curve, gain.begin());
  HWY_DYNAMIC_DISPATCH(evaluate_law)(law, gain.data(), curve.size());

  float curvature = 0;
  const float intervals = Falloff::kIntervals / falloff.reach;  // In a unit of radius.
  const int last = static_cast<int>(std::min(Falloff::kIntervals - 1.0F, intervals * radial.reach));
  for (int i = 1; i <= last; ++i) {
    const float along = std::abs(gain[i + 1] - 2 * gain[i] + gain[i - 1]);
    const float rise = std::abs(gain[i + 1] - gain[i - 1]) / 2;
    const float weight = 1 / std::max(gain[i], 1.0F);
    curvature = std::max(curvature, (along + rise / i) * weight);
  }
  const float pitch = std::max(radial.scale_x, radial.scale_y) * intervals;
  return curvature * pitch * pitch;
}

/// Pixels from the middle to where the creative vignette is full, across and down.
std::pair<double, double> look_radii(const Geometry& geometry, const GainLaw& law) {
  if (!law.circular_look) return {geometry.width / 2.0, geometry.height / 2.0};
  const double radius = std::max<double>(geometry.display_width(), geometry.height) / 2;
  return {radius / geometry.pixel_aspect, radius};
}

}  // namespace

size_t GainTable::most_nodes(int shift) const {
  return ((part_.geometry.width >> shift) + size_t{3}) * ((part_.geometry.height >> shift) + 3);
}

int GainTable::finest_shift() const {
  int shift = 0;
  while (most_nodes(shift) > kMaxNodes) ++shift;
  return shift;
}

void GainTable::choose_step(const RadialFrame& radial) {
  float curvature = 0;
  for (int channel = 0; channel < (tinted_ ? 3 : 1); ++channel) {
    const Falloff::Curve& curve = tinted_ ? falloff_.channel(channel) : falloff_.curve;
    curvature = std::max(curvature, curvature_of(falloff_, curve, radial, law_));
  }
  if (has_look()) {
    const auto [across, down] = look_radii(part_.geometry, law_);
    constexpr float kSharpest = 12;  // Of dv_look_multiplier, for an amount and a radius of 1.
    curvature +=
        kSharpest * std::abs(law_.look) * law_.look_gamma / std::pow(std::min(across, down), 2);
  }

  float widest = std::sqrt(8 * law_.tolerance / std::max(curvature, 1e-12F));
  // The last nodes lie outside the frame, where the curve is known only so far.
  const float known = std::max(falloff_.reach - radial.reach, 0.05F);
  widest = std::min(widest, known / std::hypot(radial.scale_x, radial.scale_y));
  if (const auto& grid = falloff_.unevenness.grid) {
    constexpr float kNodesPerCell = 4;  // Enough to follow the grid's kinks.
    const float wanted = std::min(part_.geometry.width / (kNodesPerCell * grid->columns),
                                  part_.geometry.height / (kNodesPerCell * grid->rows));
    widest = std::min(widest, std::max(wanted, static_cast<float>(1 << grid_.shift())));
  }
  const int finest = finest_shift();
  for (shift_ = kWidestShift; shift_ > finest && step() > widest;) --shift_;
}

/// Room for the finest table is taken at once, so that a change of step allocates nothing.
float* GainTable::start_layer(int layer) {
  std::vector<float>& nodes = layers_[layer];
  nodes.reserve(most_nodes(finest_shift()) + kPadding);
  nodes.resize(static_cast<size_t>(columns()) * rows() + kPadding);
  std::fill(nodes.end() - kPadding, nodes.end(), 1.0F);
  return nodes.data();
}

void GainTable::fill_channel(int channel, const RadialFrame& radial) {
  const Falloff::Curve& curve = tinted_ ? falloff_.channel(channel) : falloff_.curve;
  const int width = columns();
  const int left = x_of(0);
  const int shift = shift_;
  float* nodes = start_layer(channel);
  for (int row = 0; row < rows(); ++row) {
    float* line = nodes + static_cast<size_t>(row) * width;
    for (int i = 0; i < width; ++i) line[i] = radial.radius(left + (i << shift), y_of(row));
    for (int i = 0; i < width; ++i) line[i] = falloff_.sample(curve, line[i]);
    if (!falloff_.unevenness.grid) continue;
    grid_.multiply(channel, part_.left + left, part_.top + y_of(row), shift, {line, line + width});
  }
  const GainRange range =
      HWY_DYNAMIC_DISPATCH(evaluate_law)(law_, nodes, static_cast<size_t>(width) * rows());
  if (channel == 0) range_ = range;
  range_ = {std::min(range.lowest, range_.lowest), std::max(range.highest, range_.highest)};
}

void GainTable::measure_slopes() {
  const auto slope = [&](int layer, const float* base) {
    return HWY_DYNAMIC_DISPATCH(steepest_cell)(layers_[layer].data(), base, columns(), rows()) /
           step();
  };
  const float* green = layers_[1].data();
  slope_ = slope(tinted_ ? 1 : 0, nullptr);
  tint_slope_ = tinted_ ? std::max(slope(0, green), slope(2, green)) : 0;
}

float GainTable::farthest_look() const {
  const float multiplier = 1 + law_.look;
  return law_.look_gamma == 1 ? multiplier : std::pow(std::max(multiplier, 0.0F), law_.look_gamma);
}

void GainTable::fill_look() {
  const auto [across, down] = look_radii(part_.geometry, law_);
  float* node = start_layer(kLook);
  for (int row = 0; row < rows(); ++row) {
    const double dy = (y_of(row) + 0.5 - part_.geometry.height / 2.0) / down;
    for (int column = 0; column < columns(); ++column) {
      const double dx = (x_of(column) + 0.5 - part_.geometry.width / 2.0) / across;
      const double multiplier = reference::dv_look_multiplier(law_.look, dx * dx + dy * dy);
      *node++ =
          law_.look_gamma == 1 ? multiplier : std::pow(std::max(multiplier, 0.0), law_.look_gamma);
    }
  }
}

void GainTable::update(const Falloff& falloff, const Part& part, const GainLaw& law) {
  if (valid_ && part == part_ && law == law_ && falloff == falloff_) return;
  valid_ = false;  // If an allocation throws, the next call starts over.
  falloff_ = falloff;
  part_ = part;
  law_ = law;
  ++serial_;

  grid_.update(falloff.unevenness, part, law.colour);
  tinted_ = (law.colour && falloff.channels) || grid_.is_tinted();
  unity_ = law.exposure == 1 && !has_look() && (law.exponent == 0 || falloff.is_flat());
  const RadialFrame radial(part.geometry, falloff.axis);
  choose_step(radial);
  for (int channel = 0; channel < (tinted_ ? 3 : 1); ++channel) fill_channel(channel, radial);
  measure_slopes();
  if (has_look()) fill_look();
  valid_ = true;
}

float GainTable::at(int layer, int x, int y) const {
  const int column = std::min(x >> shift_, part_.right() >> shift_);
  const int row = std::min(y >> shift_, part_.bottom() >> shift_);
  const auto along = [&](int line) {
    const float* cell = nodes(layer, column, line);
    return std::lerp(cell[0], cell[1], static_cast<float>(x) / step() - column);
  };
  return std::lerp(along(row), along(row + 1), static_cast<float>(y) / step() - row);
}

}  // namespace dv
#endif
