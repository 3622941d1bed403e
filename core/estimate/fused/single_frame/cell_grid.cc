#include "core/estimate/fused/single_frame/cell_grid.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/estimate/fused/lens/amount_curve.h"

#ifndef DV_CELL_GRID_TYPES
#define DV_CELL_GRID_TYPES
namespace dv {
namespace {

/// The first three are the Channels.
enum Plane { kGreen = kChannels, kUsable, kSquaredRadius, kEnergy, kPlanes };

/// What is summed down each column of a row of cells. From kPeaks on, the greatest is kept instead.
enum Sum {
  kCount,
  kClipped,
  kSquares,
  kTexture,
  kScatter,
  kLevels = kScatter + 2,
  kWeights = kLevels + 3,
  kGradients = kWeights + 3,
  kPeaks = kGradients + 2 * 3 * 3,
  kDepth = kPeaks + 3,
  kSums
};

/// Stops. Added to a level, it makes it greater than the 0 of an unusable pixel.
constexpr float kHeadroom = 32;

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

/// For each Smoothness, the stops from one pixel to the next at which a weight has clearly dropped.
constexpr float kTextures[] = {0.014F, 0.04F, 0.15F};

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

/// `removed` has a column for each Channel: the coefficients of r², r⁴ and r⁶ in its loss.
void measure_pixels(const Thumbnail& thumbnail, const Eigen::Matrix3f& removed,
                    const Planes& planes) {
  const int width = thumbnail.geometry.width;
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const real r2 = load(planes[kSquaredRadius] + i);
    const auto stops = [&](const std::vector<float>& light, int channel) HWY_ATTR {
      return log2(max(load(&light[i]), kNearBlack / 4)) +
             r2 * (r2 * (r2 * removed(2, channel) + removed(1, channel)) + removed(0, channel));
    };
    const real green = log2(max(load(&thumbnail.rgb[1][i]), kNearBlack / 4));
    store(stops(thumbnail.luminance, kLuminance), planes[kLuminance] + i);
    store(stops(thumbnail.rgb[0], kRed) - green, planes[kRed] + i);
    store(stops(thumbnail.rgb[2], kBlue) - green, planes[kBlue] + i);
    store(stops(thumbnail.rgb[1], kLuminance), planes[kGreen] + i);
  }
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const float* at = planes[kLuminance] + i;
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
      const real level = load(planes[kLuminance] + i);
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
      add(kSquares, usable * level * level);
      add(kTexture, usable * sqrt(energy));
      total[kDepth] = max(total[kDepth], inland * (kHeadroom - level)).lanes;

      const auto calm = [&](int smoothness) HWY_ATTR {
        return inland / (1.0 + energy * (1 / (kTextures[smoothness] * kTextures[smoothness])));
      };
      const real fine = calm(Cell::kFine), smooth = calm(Cell::kSmooth);
      const real weights[] = {fine * fine, smooth * smooth, calm(Cell::kLoose)};
      for (int channel = 0; channel < kChannels; ++channel) {
        const real value = load(planes[channel] + i);
        const real primary = load(planes[kGreen] + i) + (channel == kLuminance ? 0.0 : value);
        add(kLevels + channel, usable * value);
        add(kWeights + channel, weights[channel]);
        total[kPeaks + channel] =
            max(total[kPeaks + channel], inland * (primary + kHeadroom)).lanes;
        for (int axis = 0; axis < 2; ++axis) {
          const real gradient = slope(planes[channel] + i, axis == 0 ? 1 : width);
          for (int k = 0; k < 3; ++k)
            add(kGradients + 9 * axis + 3 * channel + k, weights[k] * gradient);
          if (channel == kLuminance)
            add(kScatter + axis, weights[Cell::kSmooth] * gradient * gradient);
        }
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

/// Clears what lies outside the picture, and its outermost pixels, which bars and scalers darken.
void mask_outside(const Geometry& geometry, const RadialFrame& radial, const PictureArea& area,
                  float* usable) {
  for (int y = 0; y < geometry.height; ++y) {
    int left = area.bar_x + 1;
    int right = geometry.width - left;
    if (area.round) {
      const auto inner = static_cast<float>(kInsideRim * area.radius);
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

/// `pitch` is a pixel's size in picture radii.
void fill_cell(const Eigen::Array<float, kSums, 1>& sums, int pixels, const Eigen::Array2f& pitch,
               Cell& cell) {
  const float per_pixel = 1.0F / std::max(pixels, 1);
  const float per_usable = 1 / std::max(sums[kCount], 1.0F);
  cell.usable = sums[kCount] * per_pixel;
  cell.clipped = sums[kClipped] * per_pixel;
  cell.level = sums.segment<3>(kLevels) * per_usable;
  const float level = cell.level[kLuminance];
  cell.spread = std::sqrt(std::max(sums[kSquares] * per_usable - level * level, 0.0F));
  cell.texture = sums[kTexture] * per_usable;
  cell.peak = cell.level;
  cell.darkest = level;
  if (sums[kDepth] > 0) {
    cell.peak = sums.segment<3>(kPeaks) - sums[kPeaks];
    cell.peak[kLuminance] = sums.segment<3>(kPeaks).maxCoeff() - kHeadroom;
    cell.darkest = kHeadroom - sums[kDepth];
  }
  cell.weight = sums.segment<3>(kWeights) * per_pixel;
  const Eigen::Array3f per_weight = sums.segment<3>(kWeights).max(1e-9F).inverse();
  for (int axis = 0; axis < 2; ++axis) {
    const Eigen::Array33f means =
        Eigen::Array33f::Map(&sums[kGradients + 9 * axis]).colwise() * per_weight;
    const float square = sums[kScatter + axis] * per_weight[Cell::kSmooth];
    const float mean = means(int{Cell::kSmooth}, int{kLuminance});
    cell.scatter[axis] = std::sqrt(std::max(square - mean * mean, 0.0F));
    cell.gradient[axis] = means / pitch[axis];
  }
}

/// The amount that fits a channel's smooth gradients with the least absolute error.
float median_amount(const CellGrid& grid, int channel) {
  std::array<std::pair<float, float>, CellGrid::kCells> votes;  // An amount, and its weight.
  float half = 0;
  std::ranges::transform(grid.cells, votes.begin(), [&](const Cell& cell) {
    const float r2 = cell.at.square().sum();
    const auto design =
        static_cast<float>(-2 * r2 * component_slopes_at(r2).dot(basis_of(channel).col(0)));
    const float outward = cell.at.x() * cell.gradient[0](int{Cell::kSmooth}, channel) +
                          cell.at.y() * cell.gradient[1](int{Cell::kSmooth}, channel);
    const float weight = cell.weight[Cell::kSmooth] * std::abs(design);
    half += weight / 2;
    return std::pair(weight > 0 ? outward / design : 0, weight);
  });
  std::ranges::sort(votes);
  for (const auto& [amount, weight] : votes) {
    if ((half -= weight) <= 0) return amount;
  }
  return 0;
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
  float* usable = plane(kUsable);
  HWY_DYNAMIC_DISPATCH(mark_usable)(thumbnail, usable);
  mask_outside(geometry_, RadialFrame(geometry_, axis), area, usable);
  return usable;
}

const CellGrid& CellMeter::measure(const Thumbnail& thumbnail, const Axis& axis,
                                   const PictureArea& area) {
  mask(thumbnail, axis, area);
  const RadialFrame radial(geometry_, axis);
  float* squared_radius = plane(kSquaredRadius);
  for (int y = 0; y < geometry_.height; ++y) {
    for (int x = 0; x < geometry_.width; ++x) {
      *squared_radius++ =
          (radial.dx(x) * radial.dx(x) + radial.dy(y) * radial.dy(y)) / (area.radius * area.radius);
    }
  }
  // A steep lens passes for texture at first, so the guess takes two steps.
  grid_.guess.setZero();
  measure_cells(thumbnail, radial, area);
  for (int step = 0; step < 2; ++step) {
    for (int channel = 0; channel < kChannels; ++channel) {
      grid_.guess[channel] += median_amount(grid_, channel);
    }
    grid_.guess = grid_.guess.min(kAmountStep * kAmounts).max(-kAmountStep * kAmounts);
    measure_cells(thumbnail, radial, area);
  }
  return grid_;
}

void CellMeter::measure_cells(const Thumbnail& thumbnail, const RadialFrame& radial,
                              const PictureArea& area) {
  const auto [width, height, aspect] = geometry_;
  const int stride = width + Thumbnail::kPadding;
  Planes planes;
  for (int index = 0; index < kPlanes; ++index) planes[index] = plane(index);
  Eigen::Matrix3f removed;
  for (int channel = 0; channel < kChannels; ++channel) {
    removed.col(channel) =
        grid_.guess[channel] * (shape_to_polynomial() * basis_of(channel).col(0)).cast<float>();
  }
  HWY_DYNAMIC_DISPATCH(measure_pixels)(thumbnail, removed, planes);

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
      Eigen::Array<float, kSums, 1> sums = decltype(sums)::Zero();
      for (int sum = 0; sum < kSums && left < right; ++sum) {
        const Eigen::Map<const Eigen::ArrayXf> values(&columns_[sum * stride + left], right - left);
        sums[sum] = sum >= kPeaks ? values.maxCoeff() : values.sum();
      }
      Cell& cell = grid_.cells[row * CellGrid::kSide + column];
      cell.at << radial.dx((left + right - 1) / 2.0F), radial.dy((top + bottom - 1) / 2.0F);
      cell.at /= area.radius;
      fill_cell(sums, (right - left) * (bottom - top),
                Eigen::Array2f(radial.scale_x, radial.scale_y) / area.radius, cell);
    }
  }
}

}  // namespace dv
#endif
