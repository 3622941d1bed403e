// Walks a strip of YUV or grey video for the fixed-point scalers. Highway includes this once for
// each target.
#if defined(DV_APPLY_STRIP_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_STRIP_WALK_INL_H
#undef DV_APPLY_STRIP_WALK_INL_H
#else
#define DV_APPLY_STRIP_WALK_INL_H
#endif

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/apply/dither.h"
#include "core/apply/gain_band-inl.h"
#include "core/apply/region.h"
#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// Vectors shuffle quickly only within blocks of 128 bits. So deinterleave() leaves its sites in
// block order: four from the first vector, four from the second, four from the first, and so on.

/// Takes two vectors apart into their samples of type T at even and at odd places.
template <class T>
HWY_INLINE Pair deinterleave(Bytes first, Bytes second) {
  HWY_ALIGN static constexpr uint8_t kEvenFirst[2][16] = {
      {0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15},
      {0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15}};
  const hn::Repartition<uint64_t, WordTag> halves;
  const Bytes order = hn::LoadDup128(kBytes, kEvenFirst[sizeof(T) - 1]);
  const auto left = hn::BitCast(halves, hn::TableLookupBytes(first, order));
  const auto right = hn::BitCast(halves, hn::TableLookupBytes(second, order));
  return {hn::BitCast(kWords, hn::InterleaveLower(halves, left, right)),
          hn::BitCast(kWords, hn::InterleaveUpper(halves, left, right))};
}

/// The inverse of deinterleave().
template <class T>
HWY_INLINE void store_interleaved(Pair pair, uint8_t* to) {
  const hn::Repartition<T, WordTag> samples;
  const auto even = hn::BitCast(samples, pair.even);
  const auto odd = hn::BitCast(samples, pair.odd);
  hn::StoreU(hn::BitCast(kBytes, hn::InterleaveLower(samples, even, odd)), kBytes, to);
  hn::StoreU(hn::BitCast(kBytes, hn::InterleaveUpper(samples, even, odd)), kBytes, to + 2 * kSites);
}

/// Puts a word for each site into block order, or back if not kForward.
template <bool kForward = true>
HWY_INLINE Words block_order(Words words) {
  static constexpr auto kSources = [] {
    constexpr int kFours = kSites / 4;
    std::array<uint32_t, kSites / 2> sources{};
    for (int quad = 0; quad < kSites / 2; ++quad) {
      const int natural = 2 * (quad / 4 + quad / 2 % 2 * kFours / 2) + quad % 2;
      sources[kForward ? quad : natural] = kForward ? natural : quad;
    }
    return sources;
  }();
  return hn::BitCast(kWords, hn::TableLookupLanes(hn::BitCast(kQuads, words),
                                                  hn::SetTableIndices(kQuads, kSources.data())));
}

/// Rounding thresholds with kBits bits of fraction.
template <int kBits>
HWY_INLINE Words dither_words(const Region& region, Comb comb, int site, int y) {
  const uint16_t* row = thresholds<uint16_t>(region.treatment.dither, comb, site, y);
  return hn::ShiftRight<8 - kBits>(hn::LoadU(kWords, row));
}

/// One phase of a GainBand in 16 bits, as (gain - origin) × unit.
template <int kCapacity>
class FixedBand {
 public:
  template <class Band>
  void convert(const Band& band, int phase, float origin, float unit, bool in_blocks) {
    const float* top = band.top(phase);
    const float* bottom = band.bottom(phase);
    for (int i = 0, sites = band.sites(); i < sites; i += kSites) {
      const Words upper = quantise(top + i, origin, unit, in_blocks);
      hn::Store(upper, kWords, top_ + i);
      hn::Store(hn::BitCast(kSigned, hn::Sub(quantise(bottom + i, origin, unit, in_blocks), upper)),
                kSigned, rise_ + i);
    }
  }

  HWY_INLINE Words at(int site, Signed position) const {
    const Signed change = hn::MulFixedPoint15(hn::Load(kSigned, rise_ + site), position);
    return hn::Add(hn::Load(kWords, top_ + site), hn::BitCast(kWords, change));
  }

 private:
  static HWY_INLINE Words quantise(const float* gains, float origin, float unit, bool in_blocks) {
    const Words words = to_words(gains, origin, unit);
    return in_blocks ? block_order(words) : words;
  }

  HWY_ALIGN uint16_t top_[kCapacity];
  HWY_ALIGN int16_t rise_[kCapacity];
};

/// Grey and 4:4:4, which is kFull, are walked in pairs of pixels as if those were sites.
enum class Packing { kPlanar, kSemiPlanar, kYuyv, kUyvy, kGrey, kFull };

/// A pixel format, for the compiler. kRows rows of luma share one of chroma.
template <int Depth, int Shift, Packing Kind, int Rows>
struct Arrangement {
  static constexpr int kDepth = Depth;
  static constexpr int kShift = Shift;
  static constexpr Packing kPacking = Kind;
  static constexpr int kRows = Rows;
  static constexpr bool kPacked = Kind == Packing::kYuyv || Kind == Packing::kUyvy;
  static constexpr int kSize = Depth > 8 ? 2 : 1;
  /// Whether a vector of sites comes from two of memory, and so is in block order.
  static constexpr bool kInBlocks = kPacked || kSize == 2;
  /// For each row of a RowGroup; 0 for one that the format lacks.
  static constexpr std::array<int, 4> kSiteBytes = {
      (kPacked ? 4 : 2) * kSize, Rows == 2 ? 2 * kSize : 0,
      kPacked || Kind == Packing::kGrey ? 0 : (Kind == Packing::kPlanar ? 1 : 2) * kSize,
      Kind == Packing::kPlanar ? kSize
      : Kind == Packing::kFull ? 2 * kSize
                               : 0};

  static bool matches(const Format& format) {
    const Layout& layout = format.layout;
    if (Kind == Packing::kGrey) return layout.model == ColorModel::kGray && format.depth == Depth;
    if (Kind == Packing::kFull) {
      return layout.model == ColorModel::kYuv && layout.shift_x == 0 && format.depth == Depth &&
             format.shift == Shift;
    }
    Packing packing = layout.planes == 3 ? Packing::kPlanar : Packing::kSemiPlanar;
    if (layout.planes == 1) {
      packing = layout.components[0].offset == 0 ? Packing::kYuyv : Packing::kUyvy;
    }
    return format.depth == Depth && format.shift == Shift && packing == Kind &&
           layout.shift_x == 1 && 1 << layout.shift_y == Rows;
  }
};

/// The rows that share chroma: upper luma, lower luma, and one or two of chroma.
struct RowGroup {
  static constexpr std::array<int, 4> kPlanes = {0, 0, 1, 2};
  /// Also asks for the same bytes of the next group. Rows are too short for the processor to
  /// see the pattern in time.
  HWY_INLINE Bytes load(int row, int at) const {
    hwy::Prefetch(in[row] + at + ahead[row]);
    return hn::LoadU(kBytes, in[row] + at);
  }

  std::array<const uint8_t*, 4> in;
  std::array<uint8_t*, 4> out;
  std::array<ptrdiff_t, 4> ahead{};
};

/// A vector of sites of YUYV or UYVY, taken apart and in block order.
template <class A>
struct PackedSites {
  static HWY_INLINE PackedSites load(const RowGroup& rows, int site) {
    const Pair in =
        deinterleave<uint8_t>(rows.load(0, 4 * site), rows.load(0, 4 * site + 2 * kSites));
    return {hn::BitCast(kBytes, kLumaFirst ? in.even : in.odd),
            hn::BitCast(kBytes, kLumaFirst ? in.odd : in.even)};
  }
  HWY_INLINE void store(const RowGroup& rows, int site) const {
    store_interleaved<uint8_t>({hn::BitCast(kWords, kLumaFirst ? luma : chroma),
                                hn::BitCast(kWords, kLumaFirst ? chroma : luma)},
                               rows.out[0] + 4 * site);
  }

  static constexpr bool kLumaFirst = A::kPacking == Packing::kYuyv;
  Bytes luma, chroma;
};

/// Takes the last sites through a copy, since no byte past the row may be touched.
template <class A, class Scaler>
HWY_NOINLINE void scale_tail(const Scaler& scaler, const RowGroup& rows,
                             const std::array<int, 4>& bytes, int y, int site, bool odd_width) {
  HWY_ALIGN uint8_t copy[4][A::kSiteBytes[0] * Scaler::kStep] = {};
  for (int row = 0; row < 4; ++row) {
    if (A::kSiteBytes[row] == 0) continue;
    std::memcpy(copy[row], rows.in[row] + site * A::kSiteBytes[row], bytes[row]);
  }
  // The last site lacks its second luma, which has a say in how far chroma may grow.
  for (int row = 0; odd_width && row < A::kRows; ++row) {
    uint8_t* end = copy[row] + bytes[row];
    uint8_t* lacking = !A::kPacked ? end : end - (A::kPacking == Packing::kYuyv ? 2 : 1);
    std::memcpy(lacking, lacking - (A::kPacked ? 2 : A::kSize), A::kSize);
  }
  scaler.scale({{copy[0], copy[1], copy[2], copy[3]}, {copy[0], copy[1], copy[2], copy[3]}}, y,
               site, Scaler::kStep);
  for (int row = 3; row >= 0; --row) {
    if (A::kSiteBytes[row] == 0) continue;
    std::memcpy(rows.out[row] + site * A::kSiteBytes[row], copy[row], bytes[row]);
  }
}

/// A Scaler offers seek(y), and scale(rows, y, first_site, sites) for multiples of kStep sites.
/// The last row of an odd height is its own partner, so scale() must store the upper row last.
template <class A, class Scaler>
HWY_NOINLINE void walk_strip(const Region& region) {
  Scaler scaler(region);
  const int whole = (region.right - region.left) / 2 / Scaler::kStep * Scaler::kStep;
  std::array<int, 4> offsets{};
  std::array<int, 4> tails{};
  for (int row = 0; row < 4; ++row) {
    offsets[row] = region.offset(RowGroup::kPlanes[row]);
    tails[row] = region.samples(RowGroup::kPlanes[row]) * A::kSize - whole * A::kSiteBytes[row];
  }
  for (int y = region.top; y < region.bottom; y += A::kRows) {
    const std::array<int, 4> ys = {y, std::min(y + 1, region.bottom - 1), y / A::kRows,
                                   y / A::kRows};
    RowGroup rows{};
    for (int row = 0; row < 4; ++row) {
      if (A::kSiteBytes[row] == 0) continue;
      rows.in[row] = row_of(region.in, RowGroup::kPlanes[row], ys[row]) + offsets[row];
      rows.ahead[row] = region.in.strides[RowGroup::kPlanes[row]] * (row < 2 ? A::kRows : 1);
      rows.out[row] = row_of(region.out, RowGroup::kPlanes[row], ys[row]) + offsets[row];
    }
    scaler.seek(y);
    scaler.scale(rows, y, 0, whole);
    if (tails[0] > 0) scale_tail<A>(scaler, rows, tails, y, whole, region.right % 2 == 1);
  }
}

/// Strips are as wide as they can be: memory delivers whole rows a third faster than parts of them.
template <class A, class Scaler>
void walk(const Region& region) {
  region.for_each_strip(Scaler::kStripSites, walk_strip<A, Scaler>);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
