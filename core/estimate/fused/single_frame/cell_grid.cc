#include "core/estimate/fused/single_frame/cell_grid.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#ifndef DV_CELL_GRID_TYPES
#define DV_CELL_GRID_TYPES
namespace dv {
namespace {

enum Plane { kUsable, kLevel, kRed, kBlue, kEnergy, kPlanes };

/// What is summed down each column of a row of cells. A weighted gradient takes three. Of
/// kPeak and kDepth, the stops below white, the greatest is kept instead.
enum Sum {
  kCount,
  kClipped,
  kLevels,
  kSquares,
  kTexture,
  kReds,
  kBlues,
  kPeak,
  kDepth,
  kScatter,
  kFine = kScatter + 2,
  kSmooth = kFine + 3,
  kLoose = kSmooth + 3,
  kRedSlope = kLoose + 3,
  kBlueSlope = kRedSlope + 2,
  kSums = kBlueSlope + 2
};

/// Each plane has a margin of two rows, so that every pixel has neighbours.
using Planes = std::array<float*, kPlanes>;

}  // namespace
}  // namespace dv
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimate/fused/single_frame/cell_grid.cc"
#include <hwy/foreach_target.h>

#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

// Texture, in stops from one pixel to the next, at which a pixel's weight has clearly dropped.
constexpr double kFaintNoise = 0.014;
constexpr double kNoise = 0.04;
constexpr double kEdge = 0.15;

HWY_INLINE real load_flags(const uint8_t* flags) {
  const auto bytes = hn::LoadU(hn::Rebind<uint8_t, Floats>(), flags);
  return hn::ConvertTo(kFloats, hn::PromoteTo(hn::RebindToSigned<Floats>(), bytes));
}

HWY_INLINE real slope(const float* at, int step) {
  return (load(at + step) - load(at - step)) * 0.5;
}

}  // namespace

void mark_usable(const Thumbnail& thumbnail, float* usable) {
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const Condition lit = load(&thumbnail.luminance[i]) > kNearBlack;
    store(pick(lit, 1.0 - load_flags(&thumbnail.clipped[i]), 0.0), usable + i);
  }
}

void measure_pixels(const Thumbnail& thumbnail, const Planes& planes) {
  const int width = thumbnail.geometry.width;
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const real luminance = load(&thumbnail.luminance[i]);
    const real r = load(&thumbnail.rgb[0][i]);
    const real g = load(&thumbnail.rgb[1][i]);
    const real b = load(&thumbnail.rgb[2][i]);
    store(log2(max(luminance, kNearBlack / 4)), planes[kLevel] + i);
    store((r - g) / (r + g + kNearBlack), planes[kRed] + i);
    store((b - g) / (b + g + kNearBlack), planes[kBlue] + i);
  }
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const float* at = planes[kLevel] + i;
    const real x = slope(at, 1);
    const real y = slope(at, width);
    const real bump =
        (load(at - 1) + load(at + 1) + load(at - width) + load(at + width)) * 0.25 - load(at);
    store(x * x + y * y + bump * bump, planes[kEnergy] + i);
  }
}

/// Fills `sums[sum * stride + x]` from rows `top` to `bottom`.
void sum_rows(const Thumbnail& thumbnail, const Planes& planes, int top, int bottom, float* sums,
              int stride) {
  const int width = thumbnail.geometry.width;
  for (int x = 0; x < width; x += kLanes) {
    hn::Vec<Floats> total[kSums];
    for (auto& sum : total) sum = hn::Zero(kFloats);
    const auto add = [&](int sum, real value)
                         HWY_ATTR { total[sum] = hn::Add(total[sum], value.lanes); };
    for (int i = top * width + x; i < bottom * width; i += width) {
      const real usable = load(planes[kUsable] + i);
      const real level = load(planes[kLevel] + i);
      real energy = 0.0;
      real inland = 1.0;  // Whether all the neighbours are usable.
      for (int row = i - width; row <= i + width; row += width) {
        const float* at = planes[kEnergy] + row;
        energy = energy + (load(at - 1) + load(at) + load(at + 1)) * (1.0 / 9);
        at = planes[kUsable] + row;
        inland = inland * load(at - 1) * load(at) * load(at + 1);
      }
      add(kCount, usable);
      add(kClipped, load_flags(&thumbnail.clipped[i]));
      add(kLevels, usable * level);
      add(kSquares, usable * level * level);
      add(kTexture, usable * sqrt(energy));
      add(kReds, usable * load(planes[kRed] + i));
      add(kBlues, usable * load(planes[kBlue] + i));
      const real brightest = max(load(&thumbnail.rgb[0][i]),
                                 max(load(&thumbnail.rgb[1][i]), load(&thumbnail.rgb[2][i])));
      total[kPeak] = max(total[kPeak], inland * brightest).lanes;
      total[kDepth] = max(total[kDepth], inland * (0.0 - level)).lanes;

      const real still = inland / (1.0 + energy * (1 / (kFaintNoise * kFaintNoise)));
      const real fine = still * still;
      const real calm = inland / (1.0 + energy * (1 / (kNoise * kNoise)));
      const real smooth = calm * calm;
      const real loose = inland / (1.0 + energy * (1 / (kEdge * kEdge)));
      add(kFine, fine);
      add(kSmooth, smooth);
      add(kLoose, loose);
      for (int axis = 0; axis < 2; ++axis) {
        const int step = axis == 0 ? 1 : width;
        const real gradient = slope(planes[kLevel] + i, step);
        add(kFine + 1 + axis, fine * gradient);
        add(kSmooth + 1 + axis, smooth * gradient);
        add(kScatter + axis, smooth * gradient * gradient);
        add(kLoose + 1 + axis, loose * gradient);
        add(kRedSlope + axis, smooth * slope(planes[kRed] + i, step));
        add(kBlueSlope + axis, smooth * slope(planes[kBlue] + i, step));
      }
    }
    for (int sum = 0; sum < kSums; ++sum) store(total[sum], sums + sum * stride + x);
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

HWY_EXPORT(mark_usable);
HWY_EXPORT(measure_pixels);
HWY_EXPORT(sum_rows);

/// The share of an image circle's radius that is fitted. Its rim is the mount, not the glass.
constexpr float kInsideRim = 0.9F;

/// Clears what lies outside the picture, and its outermost pixels, which bars and scalers darken.
void mask_outside(const Geometry& geometry, const RadialFrame& radial, const PictureArea& area,
                  float* usable) {
  for (int y = 0; y < geometry.height; ++y) {
    int left = area.bar_x + 1;
    int right = geometry.width - left;
    if (area.round) {
      const float inner = kInsideRim * area.radius;
      const float reach = std::sqrt(std::max(inner * inner - radial.dy(y) * radial.dy(y), 0.0F));
      left = std::max<int>(left, std::ceil(radial.center_x - reach / radial.scale_x));
      right = std::min<int>(right, radial.center_x + reach / radial.scale_x);
    }
    if (y <= area.bar_y || y >= geometry.height - 1 - area.bar_y || left > right) left = right = 0;
    float* row = usable + y * geometry.width;
    std::fill(row, row + left, 0.0F);
    std::fill(row + right, row + geometry.width, 0.0F);
  }
}

/// `pitch_x` and `pitch_y` are a pixel's size in picture radii.
void fill_cell(const std::array<float, kSums>& sums, int pixels, float pitch_x, float pitch_y,
               Cell& cell) {
  const float per_pixel = 1.0F / std::max(pixels, 1);
  const float per_usable = 1 / std::max(sums[kCount], 1.0F);
  const auto gradient = [&](int weight, int first) {
    const float scale = 1 / std::max(sums[weight], 1e-9F);
    return Cell::Gradient{sums[weight] * per_pixel, sums[first] * scale / pitch_x,
                          sums[first + 1] * scale / pitch_y};
  };
  cell.usable = sums[kCount] * per_pixel;
  cell.clipped = sums[kClipped] * per_pixel;
  cell.level = sums[kLevels] * per_usable;
  cell.peak = sums[kPeak] > 0 ? std::log2(sums[kPeak]) : cell.level;
  cell.darkest = sums[kDepth] > 0 ? -sums[kDepth] : cell.level;
  cell.spread = std::sqrt(std::max(sums[kSquares] * per_usable - cell.level * cell.level, 0.0F));
  cell.texture = sums[kTexture] * per_usable;
  cell.red = sums[kReds] * per_usable;
  cell.blue = sums[kBlues] * per_usable;
  const auto scatter = [&](int axis) {
    const float scale = 1 / std::max(sums[kSmooth], 1e-9F);
    const float mean = sums[kSmooth + 1 + axis] * scale;
    return std::sqrt(std::max(sums[kScatter + axis] * scale - mean * mean, 0.0F));
  };
  cell.scatter_x = scatter(0);
  cell.scatter_y = scatter(1);
  cell.fine = gradient(kFine, kFine + 1);
  cell.smooth = gradient(kSmooth, kSmooth + 1);
  cell.loose = gradient(kLoose, kLoose + 1);
  cell.red_slope = gradient(kSmooth, kRedSlope);
  cell.blue_slope = gradient(kSmooth, kBlueSlope);
}

}  // namespace

const float* CellMeter::mask(const Thumbnail& thumbnail, const Axis& axis,
                             const PictureArea& area) {
  if (thumbnail.geometry != geometry_) {
    const int stride = thumbnail.geometry.width + Thumbnail::kPadding;
    margin_ = 2 * stride;
    plane_size_ = thumbnail.size() + 2 * margin_;
    planes_.assign(kPlanes * plane_size_, 0);
    columns_.resize(static_cast<size_t>(kSums) * stride);
    geometry_ = thumbnail.geometry;
  }
  float* usable = &planes_[kUsable * plane_size_ + margin_];
  HWY_DYNAMIC_DISPATCH(mark_usable)(thumbnail, usable);
  mask_outside(geometry_, RadialFrame(geometry_, axis), area, usable);
  return usable;
}

const CellGrid& CellMeter::measure(const Thumbnail& thumbnail, const Axis& axis,
                                   const PictureArea& area) {
  mask(thumbnail, axis, area);
  const auto [width, height, aspect] = geometry_;
  const int stride = width + Thumbnail::kPadding;
  const RadialFrame radial(geometry_, axis);
  Planes planes;
  for (int plane = 0; plane < kPlanes; ++plane)
    planes[plane] = &planes_[plane * plane_size_ + margin_];
  HWY_DYNAMIC_DISPATCH(measure_pixels)(thumbnail, planes);

  const auto edge = [](int index, int size, int bar) {
    return bar + (index * (size - 2 * bar) + CellGrid::kSide / 2) / CellGrid::kSide;
  };
  for (int row = 0; row < CellGrid::kSide; ++row) {
    const int top = edge(row, height, area.bar_y);
    const int bottom = edge(row + 1, height, area.bar_y);
    HWY_DYNAMIC_DISPATCH(sum_rows)(thumbnail, planes, top, bottom, columns_.data(), stride);
    for (int column = 0; column < CellGrid::kSide; ++column) {
      const int left = edge(column, width, area.bar_x);
      const int right = edge(column + 1, width, area.bar_x);
      std::array<float, kSums> sums{};
      for (int sum = 0; sum < kSums && left < right; ++sum) {
        const Eigen::Map<const Eigen::ArrayXf> values(&columns_[sum * stride + left], right - left);
        sums[sum] = sum == kPeak || sum == kDepth ? values.maxCoeff() : values.sum();
      }
      Cell& cell = grid_.cells[row * CellGrid::kSide + column];
      cell.x = radial.dx((left + right - 1) / 2.0F) / area.radius;
      cell.y = radial.dy((top + bottom - 1) / 2.0F) / area.radius;
      fill_cell(sums, (right - left) * (bottom - top), radial.scale_x / area.radius,
                radial.scale_y / area.radius, cell);
    }
  }
  return grid_;
}

}  // namespace dv
#endif
