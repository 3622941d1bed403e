#include "thumbnail/reducer.h"

#include <algorithm>
#include <type_traits>

#ifndef DV_THUMBNAIL_RUN
#define DV_THUMBNAIL_RUN
namespace dv {

/// Where one component's blocks lie in a row of samples, from the first block's first sample.
struct Run {
  int start(int block) const { return (block * half_pitch + half_phase) / 2 * step; }
  int length() const { return start(blocks - 1) + taps * step; }

  int blocks;
  int taps;        ///< Samples in a block.
  int step;        ///< From one of the component's samples to the next.
  int half_pitch;  ///< From block to block in half samples, since chroma's may be odd.
  int half_phase;
};

}  // namespace dv
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "thumbnail/reducer.cc"
#include <hwy/foreach_target.h>

#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

/// The signal from which a block counts as clipped. Noise and coding spread white this far down.
constexpr float kClipped = 0.97F;

/// PQ reaches 10,000 cd/m², but graded pictures end near 1,000, as HLG's do.
constexpr float kPqHeadroom = 10;

HWY_INLINE real as_real(hn::Vec<Floats> floats) { return floats; }
HWY_INLINE real as_real(hn::Vec<hn::RebindToSigned<Floats>> ints) {
  return hn::ConvertTo(kFloats, ints);
}

template <class T>
void sum_columns_of(const uint8_t* first, ptrdiff_t stride, int rows, int samples, float* sums,
                    float* peaks) {
  using Wide = std::conditional_t<std::is_same_v<T, float>, Floats, hn::RebindToSigned<Floats>>;
  const auto row_at = [&](int row) { return reinterpret_cast<const T*>(first + row * stride); };
  int x = 0;
  for (; x + kLanes <= samples; x += kLanes) {
    auto sum = hn::Zero(Wide());
    auto peak = sum;
    for (int row = 0; row < rows; ++row) {
      hn::Vec<Wide> value;
      if constexpr (std::is_same_v<T, float>) {
        value = hn::LoadU(kFloats, row_at(row) + x);
      } else {
        value = hn::PromoteTo(Wide(), hn::LoadU(hn::Rebind<T, Floats>(), row_at(row) + x));
      }
      sum = hn::Add(sum, value);
      peak = hn::Max(peak, value);
    }
    store(as_real(sum), sums + x);
    store(as_real(peak), peaks + x);
  }
  for (; x < samples; ++x) {
    sums[x] = peaks[x] = 0;
    for (int row = 0; row < rows; ++row) {
      sums[x] += row_at(row)[x];
      peaks[x] = std::max<float>(peaks[x], row_at(row)[x]);
    }
  }
}

}  // namespace

void sum_columns(const Format& format, const uint8_t* first, ptrdiff_t stride, int rows,
                 int samples, float* sums, float* peaks) {
  if (format.is_float()) return sum_columns_of<float>(first, stride, rows, samples, sums, peaks);
  if (format.depth > 8) return sum_columns_of<uint16_t>(first, stride, rows, samples, sums, peaks);
  sum_columns_of<uint8_t>(first, stride, rows, samples, sums, peaks);
}

/// Writes `scale` times the sum, or the largest, of each block's samples in a row of columns.
template <bool kLargest>
void pool_blocks_by(const float* values, Run run, float scale, float* scratch, float* pools) {
  const auto join = [](real a, real b) HWY_ATTR { return kLargest ? max(a, b) : a + b; };
#if HWY_TARGET != HWY_SCALAR
  // Halve the row while that splits no block: first the other components go, then pairs merge.
  while (run.step % 2 == 0 || (run.step == 1 && run.taps % 2 == 0 && run.half_pitch % 4 == 0)) {
    const bool merge = run.step == 1;
    for (int x = 0; x < run.length(); x += 2 * kLanes) {
      const auto first = load(values + x).lanes;
      const auto second = load(values + x + kLanes).lanes;
      const real even = hn::ConcatEven(kFloats, second, first);
      store(merge ? join(even, hn::ConcatOdd(kFloats, second, first)) : even, scratch + x / 2);
    }
    values = scratch;
    if (merge) run = {run.blocks, run.taps / 2, 1, run.half_pitch / 2, 0};
    run.step = std::max(run.step / 2, 1);
  }
#endif
  // Most of these windows are never read, but computing them all in vectors is faster than picking.
  for (int x = 0; x < run.length(); x += kLanes) {
    real pool = load(values + x);
    for (int tap = 1; tap < run.taps; ++tap) pool = join(pool, load(values + x + tap * run.step));
    store(pool * scale, scratch + x);
  }
  for (int block = 0; block < run.blocks; ++block) pools[block] = scratch[run.start(block)];
}

void pool_blocks(bool largest, const float* values, const Run& run, float scale, float* scratch,
                 float* pools) {
  (largest ? pool_blocks_by<true> : pool_blocks_by<false>)(values, run, scale, scratch, pools);
}

void linearise(const Format& format, Thumbnail& thumbnail) {
  const int transfer = static_cast<int>(format.transfer);
  const real scale = format.transfer == Transfer::kPq ? kPqHeadroom : 1;
  const auto [luma, chroma] = std::pair(format.levels(0), format.levels(1));
  const ColorModel model = format.layout.model;
  float* r = thumbnail.rgb[0].data();
  float* g = thumbnail.rgb[1].data();
  float* b = thumbnail.rgb[2].data();
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const real first = (load(r + i) - luma.zero) * (1 / luma.span);
    vec3 code(first, first, first);
    if (model != ColorModel::kGray) {
      code.y = (load(g + i) - chroma.zero) * (1 / chroma.span);
      code.z = (load(b + i) - chroma.zero) * (1 / chroma.span);
    }
    if (model == ColorModel::kYuv) code = dv_ycc_to_rgb(code, format.kr, format.kb);

    // NaN, infinity and absurd floats all fail this test, and become clipped black.
    const Condition sane = code.x * code.x + code.y * code.y + code.z * code.z < 1e6;
    // One white pixel is enough: it may be a stroke of burnt-in text, thinner than a block.
    const real whitest = (load(&thumbnail.luminance[i]) - luma.zero) * (1 / luma.span);
    const real peak = max(max(code.x, whitest), max(code.y, code.z));
    Condition clipped = peak > kClipped;
    if (format.is_float()) clipped = hn::And(clipped, peak < 2 - kClipped);  // Else true HDR.
    clipped = hn::Or(clipped, hn::Not(sane));

    const vec3 light(dv_to_linear(pick(sane, code.x, 0.0), transfer) * scale,
                     dv_to_linear(pick(sane, code.y, 0.0), transfer) * scale,
                     dv_to_linear(pick(sane, code.z, 0.0), transfer) * scale);
    store(light.x, r + i);
    store(light.y, g + i);
    store(light.z, b + i);
    store(dv_rgb_to_ycc(light, 0.2126, 0.0722).x, &thumbnail.luminance[i]);
    const hn::Rebind<uint8_t, Floats> bytes;
    hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(pick(clipped, 1.0, 0.0).lanes)), bytes,
               &thumbnail.clipped[i]);
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

HWY_EXPORT(sum_columns);
HWY_EXPORT(pool_blocks);
HWY_EXPORT(linearise);

constexpr int kLongSide = 320;

/// A taller block is sampled on about this many rows: more would cost time and remove no noise
/// that matters.
constexpr int kRowsPerBlock = 6;

/// How one side of the frame divides into blocks. What is left over is shared by the two edges.
struct Blocks {
  Blocks(int pixels, const Geometry& frame)
      : size(std::min(factor(frame), pixels)), count(pixels / size), margin(pixels % size / 2) {}

  /// Leaning toward the larger factor keeps the longer side between 208 and 415 pixels.
  static int factor(const Geometry& frame) {
    return std::max(1, (std::max(frame.width, frame.height) + kLongSide * 7 / 10) / kLongSide);
  }

  /// In the samples of a component that is subsampled by 2^shift.
  int start(int block, int shift) const { return (margin + block * size) >> shift; }
  int length(int shift) const { return (size + shift) >> shift; }
  /// From one row that is read to the next.
  int pitch() const { return std::max(1, size / kRowsPerBlock); }

  int size, count, margin;
};

}  // namespace

void Reducer::lay_out(const Format& format) {
  const Blocks across(format.geometry.width, format.geometry);
  const Blocks down(format.geometry.height, format.geometry);
  format_ = format;
  thumbnail_.geometry = {across.count, down.count,
                         format.geometry.pixel_aspect * across.size / down.size};
  for (auto& plane : thumbnail_.rgb) plane.resize(thumbnail_.size() + Thumbnail::kPadding);
  thumbnail_.luminance.resize(thumbnail_.size() + Thumbnail::kPadding);
  thumbnail_.clipped.resize(thumbnail_.size() + Thumbnail::kPadding);
  texels_.clear();
}

void Reducer::gather(const Format& format, const devignette_frame& frame) {
  const Blocks across(frame.width, format.geometry);
  const Blocks down(frame.height, format.geometry);
  lay_out(format);
  column_sums_.resize(4 * (frame.width + Blocks::factor(format.geometry)) +
                      3 * Thumbnail::kPadding);
  column_peaks_.resize(column_sums_.size());
  windows_.resize(column_sums_.size());

  for (int y = 0; y < down.count; ++y) {
    int summed_plane = -1;
    for (int index = 0; index < format.components(); ++index) {
      const auto [plane, offset, step] = format.layout.components[index];
      const int shift_x = index > 0 ? format.layout.shift_x : 0;
      const int shift_y = index > 0 ? format.layout.shift_y : 0;
      const int samples = format.plane_samples(plane, frame.width);
      const int pitch = down.pitch();
      const int rows = down.length(shift_y) / pitch;
      const int taps = across.length(shift_x);
      if (plane != summed_plane) {
        HWY_DYNAMIC_DISPATCH(sum_columns)
        (format, row_of(frame, plane, down.start(y, shift_y) + pitch / 2),
         frame.strides[plane] * pitch, rows, samples, column_sums_.data(), column_peaks_.data());
        summed_plane = plane;
      }
      const Run run{across.count, taps, step, 2 * across.size >> shift_x,
                    across.start(0, 0) & shift_x};
      const int first = offset + across.start(0, shift_x) * step;
      const auto pool = [&](const std::vector<float>& columns, bool largest,
                            std::vector<float>& to) {
        const float scale = 1.0F / ((largest ? 1 : rows * taps) << format.shift);
        HWY_DYNAMIC_DISPATCH(pool_blocks)
        (largest, &columns[first], run, scale, windows_.data(),
         &to[static_cast<size_t>(y) * across.count]);
      };
      pool(column_sums_, false, thumbnail_.rgb[index]);
      // Until develop(), `luminance` holds the brightest luma or green of each block.
      if (index == (format.layout.model == ColorModel::kRgb ? 1 : 0))
        pool(column_peaks_, true, thumbnail_.luminance);
    }
  }
}

devignette_gpu_blocks Reducer::delegate(const Format& format) {
  const Blocks across(format.geometry.width, format.geometry);
  const Blocks down(format.geometry.height, format.geometry);
  lay_out(format);
  texels_.resize(size_t{4} * thumbnail_.size());
  return {.columns = across.count,
          .rows = down.count,
          .left = across.margin,
          .top = down.margin + down.pitch() / 2,
          .width = across.size,
          .height = down.size,
          .row_count = down.size / down.pitch(),
          .row_step = down.pitch()};
}

void Reducer::unpack_texels() {
  const float* texel = texels_.data();
  const float span = format_.luma.span;
  for (int i = 0; i < thumbnail_.size(); ++i, texel += 4) {
    for (int index = 0; index < 3; ++index) thumbnail_.rgb[index][i] = texel[index] * span;
    thumbnail_.luminance[i] = texel[3] * span;
  }
}

const Thumbnail& Reducer::develop() {
  if (!texels_.empty()) unpack_texels();
  HWY_DYNAMIC_DISPATCH(linearise)(format_, thumbnail_);
  return thumbnail_;
}

}  // namespace dv
#endif
