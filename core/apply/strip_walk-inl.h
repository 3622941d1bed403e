// Walks the rows of a strip for the word path. Highway includes this once for each target.
#if defined(DV_APPLY_STRIP_WALK_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_STRIP_WALK_INL_H
#undef DV_APPLY_STRIP_WALK_INL_H
#else
#define DV_APPLY_STRIP_WALK_INL_H
#endif

#include <hwy/cache_control.h>

#include <array>
#include <cstring>

#include "core/apply/dither.h"
#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

enum class Packing { kPlanar, kSemiPlanar, kYuyv, kUyvy, kGrey, kFull, kRgb, kRgba, kArgb };

/// Whether a sample is a byte, or the low or the high bits of a word.
enum class Storage { kByte, kLow, kHigh };

inline Packing packing_of(const Layout& layout) {
  using enum Packing;
  const auto& [first, second, third] = layout.components;
  if (layout.model == ColorModel::kGray || layout.model == ColorModel::kMosaic) return kGrey;
  if (layout.planes == 3) return layout.shift_x == 0 ? kFull : kPlanar;
  if (layout.planes == 2) return kSemiPlanar;
  if (layout.model == ColorModel::kYuv) return first.offset == 0 ? kYuyv : kUyvy;
  return first.step == 3 ? kRgb : second.offset == 1 ? kRgba : kArgb;
}

/// A pixel format, for the compiler, whatever the order of its colours. A site is Rows high.
template <Storage Sample, Packing Kind, int Rows = 1>
struct Arrangement {
  using enum Packing;
  static constexpr Storage kStorage = Sample;
  static constexpr Packing kPacking = Kind;
  static constexpr int kRows = Rows;
  static constexpr int kSize = Sample == Storage::kByte ? 1 : 2;
  static constexpr bool kPacked = Kind == kYuyv || Kind == kUyvy;
  static constexpr bool kSubsampled = Kind == kPlanar || Kind == kSemiPlanar || kPacked;
  static constexpr bool kAlpha = Kind == kRgba || Kind == kArgb;
  static constexpr LaneOrder kOrder{!kAlpha, kPacked || kAlpha || kSize == 2};

  /// For each row of a RowGroup; 0 for one that the format lacks.
  static constexpr std::array<int, 4> kSiteBytes = [] {
    const int first = kPacked ? 4 : Kind == kRgb ? 6 : kAlpha ? 8 : 2;
    const int third = Kind == kPlanar ? 1 : Kind == kFull ? 2 : 0;
    const int second = Kind == kSemiPlanar ? 2 : third;
    return std::array{first * kSize, Rows == 2 ? first * kSize : 0, second * kSize, third * kSize};
  }();

  static bool matches(const Format& format) {
    const int shift = Sample == Storage::kHigh ? 16 - format.depth : 0;
    return packing_of(format.layout) == Kind && 1 << format.layout.shift_y == Rows &&
           format.sample_bytes() == kSize && format.shift == shift;
  }
};

/// The rows that share chroma: the upper and the lower of the first plane, and the other planes'.
struct RowGroup {
  static constexpr std::array<int, 4> kPlanes = {0, 0, 1, 2};

  /// Also asks for the same bytes of the next group. Rows are too short for the processor to
  /// see the pattern in time.
  HWY_INLINE const uint8_t* fetch(int row, int at) const {
    hwy::Prefetch(in[row] + at + ahead[row]);
    hwy::Prefetch(out[row] + at + ahead[row]);
    return in[row] + at;
  }
  HWY_INLINE Bytes load(int row, int at) const { return hn::LoadU(kBytes, fetch(row, at)); }

  std::array<const uint8_t*, 4> in;
  std::array<uint8_t*, 4> out;
  std::array<ptrdiff_t, 4> ahead{};
};

/// The numbers of those rows within their planes.
using RowNumbers = std::array<int, 4>;

/// Rounding thresholds in 256ths of a code.
HWY_INLINE Words dither_words(const Region& region, Comb comb, int site, int y) {
  return hn::LoadU(kWords, thresholds<uint16_t>(region.treatment.dither, comb, site, y));
}

/// Takes the last sites of each row through a copy, since no byte past the row may be touched.
template <class A, int kStep>
class RowEnds {
 public:
  explicit RowEnds(const Region& region)
      : first_((region.right - region.left) / 2 / kStep * kStep),
        odd_width_(A::kSubsampled && region.right % 2 == 1) {
    const Format& format = region.format;
    for (int row = 0; row < 4; ++row) {
      if (A::kSiteBytes[row] == 0) continue;
      bytes_[row] = region.samples(RowGroup::kPlanes[row]) * A::kSize - first_ * A::kSiteBytes[row];
    }
    // What lies past the row is black, which is quick to correct.
    const auto neutral =
        static_cast<uint16_t>(static_cast<int>(format.chroma.zero) << format.shift);
    for (int index = 1; index < 3 && format.layout.model == ColorModel::kYuv; ++index) {
      const auto [plane, offset, step] = format.layout.components[index];
      for (int at = offset * A::kSize; at < kLength; at += step * A::kSize) {
        uint8_t* sample = &in_[plane == 0 ? 0 : plane + 1][at];
        A::kSize == 1 ? void(*sample = neutral) : void(std::memcpy(sample, &neutral, 2));
      }
    }
  }

  int first() const { return first_; }
  bool is_empty() const { return bytes_[0] == 0; }

  template <class Scaler>
  HWY_NOINLINE void scale(Scaler& scaler, const RowGroup& rows) {
    for (int row = 0; row < 4; ++row) {
      if (A::kSiteBytes[row] == 0) continue;
      std::memcpy(in_[row], rows.in[row] + first_ * A::kSiteBytes[row], bytes_[row]);
    }
    for (int row = 0; odd_width_ && row < A::kRows;
         ++row) {  // The last pixel stands in for its twin.
      const int after = A::kPacking == Packing::kYuyv ? 2 : A::kPacked ? 1 : 0;
      uint8_t* twin = in_[row] + bytes_[row] - after * A::kSize;
      std::memcpy(twin, twin - (A::kPacked ? 2 : 1) * A::kSize, A::kSize);
    }
    scaler.scale({{in_[0], in_[1], in_[2], in_[3]}, {out_[0], out_[1], out_[2], out_[3]}}, first_,
                 kStep);
    for (int row = 3; row >= 0; --row) {
      if (A::kSiteBytes[row] == 0) continue;
      std::memcpy(rows.out[row] + first_ * A::kSiteBytes[row], out_[row], bytes_[row]);
    }
  }

 private:
  static constexpr int kLength = A::kSiteBytes[0] * kStep;

  HWY_ALIGN uint8_t in_[4][kLength] = {};
  HWY_ALIGN uint8_t out_[4][kLength];
  std::array<int, 4> bytes_{};
  int first_;
  bool odd_width_;
};

/// A Scaler offers seek(row_numbers), and scale(rows, first_site, sites) for multiples of kStep
/// sites. It takes `rows` by value, so that the compiler knows that no store changes them. The last
/// row of an odd height is its own partner, so scale() must store the upper row last.
template <class A, class Scaler>
HWY_NOINLINE void walk_strip(const Region& region) {
  Scaler scaler(region);
  RowEnds<A, Scaler::kStep> ends(region);
  const std::array offsets = {region.offset(0), region.offset(1), region.offset(2)};
  for (int group = region.top / A::kRows; group * A::kRows < region.bottom; ++group) {
    const auto [upper, lower] = region.rows_of(group, A::kRows);
    const RowNumbers ys = {upper, lower, group, group};
    RowGroup rows{};
    for (int row = 0; row < 4; ++row) {
      if (A::kSiteBytes[row] == 0) continue;
      const int plane = RowGroup::kPlanes[row];
      rows.in[row] = row_of(region.in, plane, ys[row]) + offsets[plane];
      rows.ahead[row] = region.in.strides[plane] * (plane == 0 ? A::kRows : 1);
      rows.out[row] = row_of(region.out, plane, ys[row]) + offsets[plane];
    }
    scaler.seek(ys);
    scaler.scale(rows, 0, ends.first());
    if (!ends.is_empty()) ends.scale(scaler, rows);
  }
}

/// Strips are as wide as they can be: memory delivers whole rows a third faster than parts of them.
template <class A, class Scaler>
void walk(const Region& region) {
  region.for_each_strip(Scaler::strip_width(region), walk_strip<A, Scaler>);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
