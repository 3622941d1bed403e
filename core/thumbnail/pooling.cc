#include "core/thumbnail/pooling.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/thumbnail/pooling.cc"
#include <hwy/foreach_target.h>

#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

/// Plain loops, for the compiler to vectorise in the narrowest lanes that hold each result.
template <class T, bool kSwapped>
HWY_INLINE void sum_line(const Rows& rows, int x, int count, ptrdiff_t ahead, float* sums,
                         float* peaks) {
  using Sum = std::conditional_t<sizeof(T) == 1, uint16_t,
                                 std::conditional_t<sizeof(T) == 2, int32_t, float>>;
  Sum sum[kCacheLine / sizeof(T)] = {};
  T peak[kCacheLine / sizeof(T)] = {};
  const uint8_t* line = rows.first + x * sizeof(T);
  for (int row = 0; row < rows.count; ++row, line += rows.stride) {
    hwy::Prefetch(line + ahead);
    for (int i = 0; i < count; ++i) {
      T value = reinterpret_cast<const T*>(line)[i];
      if constexpr (kSwapped) value = swap_bytes(value);
      sum[i] += value;
      peak[i] = value > peak[i] ? value : peak[i];
    }
  }
  if (!rows.paired) {
    std::copy_n(sum, count, sums + x);
    if (peaks != nullptr) std::copy_n(peak, count, peaks + x);
    return;
  }
  for (int i = 0; i < count / 2; ++i)
    sums[x / 2 + i] = static_cast<Sum>(sum[2 * i] + sum[2 * i + 1]);
  if (peaks == nullptr) return;
  for (int i = 0; i < count / 2; ++i) peaks[x / 2 + i] = std::max(peak[2 * i], peak[2 * i + 1]);
}

template <class T, bool kSwapped = false>
void sum_columns_of(Rows rows, float* sums, float* peaks) {
  // Bytes. So many rows at once are more than the processor's own prefetching follows.
  constexpr int kAhead = 1024;
  constexpr int kSize = sizeof(T);
  constexpr int kLine = kCacheLine / kSize;
  const int bytes = rows.samples * kSize;
  int x = 0;
  for (; x + kLine <= rows.samples; x += kLine) {
    const ptrdiff_t ahead = x * kSize + kAhead < bytes ? kAhead : kAhead - bytes + rows.next;
    sum_line<T, kSwapped>(rows, x, kLine, ahead, sums, peaks);
  }
  sum_line<T, kSwapped>(rows, x, rows.samples - x, 0, sums, peaks);
}

template <bool kLargest>
void pool_blocks_by(const float* values, Run run, float scale, float* scratch, float* pools) {
  // The analysis last had these, on another core.
  for (int block = 0; block < run.blocks; block += kCacheLine / sizeof(float))
    hwy::Prefetch(pools + block);
  const auto join = [](real a, real b) HWY_ATTR { return kLargest ? max(a, b) : a + b; };
#if HWY_TARGET != HWY_SCALAR
  // Halve the row while that splits no block: first the other components go, then pairs merge.
  while (run.step % 2 == 0 || run.can_pair()) {
    const bool merge = run.step == 1;
    for (int x = 0; x < run.length(); x += 2 * kLanes) {
      const auto first = load(values + x).lanes;
      const auto second = load(values + x + kLanes).lanes;
      const real even = hn::ConcatEven(kFloats, second, first);
      store(merge ? join(even, hn::ConcatOdd(kFloats, second, first)) : even, scratch + x / 2);
    }
    values = scratch;
    if (merge) run = run.paired();
    run.step = std::max(run.step / 2, 1);
  }
#endif
  // This is where 1080p, 4K and 8K end up.
  if (run.step == 1 && run.taps == 3 && run.half_pitch == 6 && run.blocks % kLanes == 0) {
    for (int block = 0; block < run.blocks; block += kLanes) {
      hn::Vec<Floats> taps[3];
      hn::LoadInterleaved3(kFloats, values + 3 * block, taps[0], taps[1], taps[2]);
      store(join(join(taps[0], taps[1]), taps[2]) * scale, pools + block);
    }
    return;
  }
  if (run.taps > kLanes) {
    for (int block = 0; block < run.blocks; ++block) {
      const float* taps = values + run.start(block);
      float pool = taps[0];
      for (int tap = 1; tap < run.taps; ++tap) {
        pool = kLargest ? std::max(pool, taps[tap * run.step]) : pool + taps[tap * run.step];
      }
      pools[block] = pool * scale;
    }
    return;
  }
  // Most of these windows are never read, but computing them all in vectors is faster than picking.
  for (int x = 0; x < run.length(); x += kLanes) {
    real pool = load(values + x);
    for (int tap = 1; tap < run.taps; ++tap) pool = join(pool, load(values + x + tap * run.step));
    store(pool * scale, scratch + x);
  }
  for (int block = 0; block < run.blocks; ++block) pools[block] = scratch[run.start(block)];
}

}  // namespace

void sum_any_columns(const Format& format, const Rows& rows, float* sums, float* peaks) {
  if (format.is_float()) return sum_columns_of<float>(rows, sums, peaks);
  if (format.swapped) return sum_columns_of<uint16_t, true>(rows, sums, peaks);
  if (format.depth > 8) return sum_columns_of<uint16_t>(rows, sums, peaks);
  sum_columns_of<uint8_t>(rows, sums, peaks);
}

void pool_any_blocks(bool largest, const float* values, const Run& run, float scale, float* scratch,
                     float* pools) {
  (largest ? pool_blocks_by<true> : pool_blocks_by<false>)(values, run, scale, scratch, pools);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(sum_any_columns);
HWY_EXPORT(pool_any_blocks);

void sum_columns(const Format& format, const Rows& rows, float* sums, float* peaks) {
  HWY_DYNAMIC_DISPATCH(sum_any_columns)(format, rows, sums, peaks);
}

void pool_blocks(bool largest, const float* values, const Run& run, float scale, float* scratch,
                 float* pools) {
  HWY_DYNAMIC_DISPATCH(pool_any_blocks)(largest, values, run, scale, scratch, pools);
}

}  // namespace dv
#endif
