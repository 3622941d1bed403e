#include "core/thumbnail/reducer.h"

#include <algorithm>
#include <cstdlib>

#include "core/thumbnail/linearise.h"
#include "core/thumbnail/pooling.h"

namespace dv {
namespace {

/// How one side of the frame divides into blocks. What is left over is shared by the two edges, and
/// no block straddles the seam between two lenses.
struct Blocks {
  Blocks(const Format& format, int Geometry::* side, int long_side) {
    const Geometry first = format.part(0).geometry;
    const int pixels = first.*side;
    const bool split = pixels < format.geometry.*side;
    size = std::min(factor(first, long_side), pixels);
    count = pixels / size * (split ? 2 : 1);
    margin = pixels % size / (split ? 1 : 2);
  }

  /// Leaning toward the larger factor keeps the longer side within 0.65 to 1.3 times `long_side`.
  static int factor(const Geometry& frame, int long_side) {
    return std::max(1, (std::max(frame.width, frame.height) + long_side * 7 / 10) / long_side);
  }

  /// In the samples of a component that is subsampled by 2^shift.
  int start(int block, int shift) const { return (margin + block * size) >> shift; }
  int length(int shift) const { return (size + shift) >> shift; }
  /// From one row that is read to the next.
  int pitch(int rows) const { return std::max(1, size / rows); }

  int size, count, margin;
};

}  // namespace

void Reducer::lay_out(const Format& format) {
  const Blocks across(format, &Geometry::width, long_side_);
  const Blocks down(format, &Geometry::height, long_side_);
  format_ = format;
  thumbnail_.resize(
      {across.count, down.count, format.geometry.pixel_aspect * across.size / down.size});
  thumbnail_.display_referred = format.display_referred;
  texels_.clear();
}

// A mosaic is read as an RGB frame with a pixel for each quad: the rows with red are one plane,
// which also gives green, and the rows with blue are another.
void Reducer::gather(const Format& format, const devignette_frame& frame) {
  if (!format.is_mosaic()) return gather_pixels(format, frame);
  const auto [red_row, red] = std::div(format.layout.red_site, 2);
  Format quads = format;
  quads.layout = {ColorModel::kRgb, 2, 0, 0, {{{0, red, 2}, {0, 1 - red, 2}, {1, 1 - red, 2}}}};
  devignette_frame planes = frame;
  planes.width = quads.geometry.width /= 2;
  planes.height = quads.geometry.height /= 2;
  for (int plane = 0; plane < 2; ++plane) {
    planes.planes[plane] = row_of(frame, 0, plane ^ red_row);
    planes.strides[plane] = 2 * frame.strides[0];
  }
  gather_pixels(quads, planes);
}

void Reducer::gather_pixels(const Format& format, const devignette_frame& frame) {
  const Blocks across(format, &Geometry::width, long_side_);
  const Blocks down(format, &Geometry::height, long_side_);
  lay_out(format);
  // Three rows of floats, each at the start of a cache line.
  constexpr size_t kLine = kCacheLine / sizeof(float);
  const size_t length = (4 * (frame.width + across.size) / kLine + 4) * kLine;
  scratch_.resize(3 * length + kLine);
  float* sums =
      scratch_.data() + -reinterpret_cast<uintptr_t>(scratch_.data()) / sizeof(float) % kLine;
  float* peaks = sums + length;
  float* windows = peaks + length;

  const int brightest = format.layout.model == ColorModel::kRgb ? 1 : 0;  // Green, or luma.
  for (int y = 0; y < down.count; ++y) {
    const size_t pixel = static_cast<size_t>(y) * across.count;
    int summed_plane = -1;
    for (int index = 0; index < format.components(); ++index) {
      const auto [plane, offset, step] = format.layout.components[index];
      const int shift_x = index > 0 ? format.layout.shift_x : 0;
      const int shift_y = index > 0 ? format.layout.shift_y : 0;
      const int pitch = down.pitch(rows_in_block_);
      const int rows = down.length(shift_y) / pitch;
      const int taps = across.length(shift_x);
      int first = offset + across.start(0, shift_x) * step;
      Run run{across.count, taps, step, 2 * across.size >> shift_x, across.start(0, 0) & shift_x};
      const bool paired = run.can_pair() && first % 2 == 0;
      if (paired) {
        run = run.paired();
        first /= 2;
      }
      if (plane != summed_plane) {
        const ptrdiff_t stride = frame.strides[plane];
        const int top = down.start(y, shift_y);
        sum_columns(format,
                    {.first = row_of(frame, plane, top + pitch / 2),
                     .stride = stride * pitch,
                     .count = rows,
                     .samples = format.plane_samples(plane, frame.width),
                     .next = stride * (down.start(y + 1, shift_y) - top),
                     .paired = paired},
                    sums, plane == format.layout.components[brightest].plane ? peaks : nullptr);
        summed_plane = plane;
      }
      pool_blocks(false, sums + first, run, 1.0F / (rows * taps << format.shift), windows,
                  &thumbnail_.rgb[index][pixel]);
      if (index != brightest) continue;
      pool_blocks(true, peaks + first, run, 1.0F / (1 << format.shift), windows,
                  &thumbnail_.luminance[pixel]);
    }
  }
}

devignette_gpu_blocks Reducer::delegate(const Format& format) {
  const Blocks across(format, &Geometry::width, long_side_);
  const Blocks down(format, &Geometry::height, long_side_);
  lay_out(format);
  texels_.resize(size_t{4} * thumbnail_.size());
  return {.columns = across.count,
          .rows = down.count,
          .left = across.margin,
          .top = down.margin + down.pitch(rows_in_block_) / 2,
          .width = across.size,
          .height = down.size,
          .row_count = down.size / down.pitch(rows_in_block_),
          .row_step = down.pitch(rows_in_block_)};
}

void Reducer::unpack_texels() {
  const float* texel = texels_.data();
  const float span = format_.full_scale();
  for (int i = 0; i < thumbnail_.size(); ++i, texel += 4) {
    for (int index = 0; index < 3; ++index) thumbnail_.rgb[index][i] = texel[index] * span;
    thumbnail_.luminance[i] = texel[3] * span;
  }
}

const Thumbnail& Reducer::develop() {
  if (!texels_.empty()) unpack_texels();
  linearise(format_, thumbnail_);
  return thumbnail_;
}

const Thumbnail& Reducer::part(int index) {
  if (format_.parts() == 1) return thumbnail_;
  const bool across = format_.lenses == Lenses::kSideBySide;
  const Geometry& whole = thumbnail_.geometry;
  Geometry shape = whole;
  (across ? shape.width : shape.height) /= 2;
  half_.resize(shape);
  half_.display_referred = thumbnail_.display_referred;
  const int first = index * (across ? shape.width : half_.size());
  const auto copy = [&](const auto& from, auto& to) {
    for (int y = 0; y < shape.height; ++y) {
      std::copy_n(&from[first + y * whole.width], shape.width, &to[y * shape.width]);
    }
  };
  for (int c = 0; c < 3; ++c) copy(thumbnail_.rgb[c], half_.rgb[c]);
  copy(thumbnail_.luminance, half_.luminance);
  copy(thumbnail_.clipped, half_.clipped);
  return half_;
}

}  // namespace dv
