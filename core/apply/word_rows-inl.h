// Moves the samples of any Arrangement to code values of kWordBits, and back. Highway includes this
// once for each target.
#if defined(DV_APPLY_WORD_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_ROWS_INL_H
#undef DV_APPLY_WORD_ROWS_INL_H
#else
#define DV_APPLY_WORD_ROWS_INL_H
#endif

#include "core/apply/strip_walk-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// A vector of sites. Pixel 2 × row + column of each has `first`. Its `second` and `third` are
/// those of the column, or for subsampled chroma those of column 0. They keep their order in
/// memory.
struct Block {
  // NOLINTNEXTLINE(*-use-equals-default): on Arm, GCC cannot inline into an implicit constructor.
  HWY_INLINE Block() {}

  Signed first[4];  ///< With packed RGB, the last two are alpha.
  Signed second[2], third[2];
};

/// A vector of sites of YUYV or UYVY, taken apart and in block order.
template <class A>
struct PackedSites {
  static HWY_INLINE PackedSites load(const RowGroup& rows, int at) {
    const Pair in = deinterleave<uint8_t>(rows.load(0, at), rows.load(0, at + 2 * kSites));
    return {as_bytes(kLumaFirst ? in.even : in.odd), as_bytes(kLumaFirst ? in.odd : in.even)};
  }
  HWY_INLINE void store(uint8_t* to) const {
    store_interleaved<uint8_t>(
        {as_words(kLumaFirst ? luma : chroma), as_words(kLumaFirst ? chroma : luma)}, to);
  }

  static constexpr bool kLumaFirst = A::kPacking == Packing::kYuyv;
  Bytes luma, chroma;
};

template <class A>
class WordRows {
 public:
  HWY_INLINE explicit WordRows(const Format& format)
      : fraction_(kWordBits - format.depth),
        highest_(hn::Set(kWords, static_cast<uint16_t>((1 << format.depth) - 1))),
        mask_(hn::ShiftLeftSame(highest_, fraction_)) {}

  HWY_INLINE void seek(const Region& region, const RowNumbers& ys) {
    const auto scaled = [&](Words threshold) DV_INLINE_LAMBDA {
      return as_signed(hn::Add(hn::ShiftRightSame(threshold, 8 - fraction_),
                               region.words.scales ? hn::Zero(kWords) : guard()));
    };
    for (int row = 0; row < A::kRows; ++row) {
      const Words along = dither_words(region, Comb::kAll, region.left, ys[row]);
      const Pair pair = A::kOrder.arrange(along, along);
      dither_.first[2 * row] = scaled(pair.even);
      dither_.first[2 * row + 1] = scaled(pair.odd);
    }
    if constexpr (A::kSubsampled) {
      const Words along = dither_words(region, Comb::kAll, region.left / 2, ys[2]);
      dither_.second[0] = scaled(A::kOrder.in_blocks ? block_order(along) : along);
    }
  }

  HWY_INLINE void load(const RowGroup& rows, int site, Block& block) const {
    auto& [a, b, c] = block;
    const auto at = [&](int row) { return site * A::kSiteBytes[row]; };
    if constexpr (A::kPacked) {
      const auto [luma, chroma] = PackedSites<A>::load(rows, at(0));
      widen(luma, a[0], a[1]);
      widen(chroma, b[0], c[0]);
    } else if constexpr (kKind == Packing::kRgb) {
      Bytes bytes[3] = {hn::Zero(kBytes), hn::Zero(kBytes), hn::Zero(kBytes)};
      rows.fetch(0, at(0) + 3 * kSites);
      hn::LoadInterleaved3(kBytes, rows.fetch(0, at(0)), bytes[0], bytes[1], bytes[2]);
      widen(bytes[0], a[0], a[1]);
      widen(bytes[1], b[0], b[1]);
      widen(bytes[2], c[0], c[1]);
    } else if constexpr (A::kAlpha) {
      for (int i = 0; i < 2; ++i) {
        const Pair halves = load_apart<uint16_t>(rows, 0, at(0) + 4 * kSites * i);
        widen(as_bytes(halves.even), kAlphaFirst ? a[2 + i] : a[i], kAlphaFirst ? a[i] : b[i]);
        widen(as_bytes(halves.odd), kAlphaFirst ? b[i] : c[i], kAlphaFirst ? c[i] : a[2 + i]);
      }
    } else {
      load_pair(rows, 0, at(0), a[0], a[1]);
      if constexpr (A::kRows == 2) load_pair(rows, 1, at(1), a[2], a[3]);
      if constexpr (kKind == Packing::kSemiPlanar) load_pair(rows, 2, at(2), b[0], c[0]);
      if constexpr (kKind == Packing::kFull) {
        load_pair(rows, 2, at(2), b[0], b[1]);
        load_pair(rows, 3, at(3), c[0], c[1]);
      }
      if constexpr (kKind == Packing::kPlanar) {
        b[0] = load_single(rows, 2, at(2));
        c[0] = load_single(rows, 3, at(3));
      }
    }
  }

  template <bool kInRange = false>
  HWY_INLINE void store(const Block& block, const RowGroup& rows, int site) const {
    // A code value within the range, with the guard above it and a fraction to drop.
    const auto round = [](Signed value, Signed dither) DV_INLINE_LAMBDA {
      if (kInRange) return as_words(hn::Add(value, dither));
      return as_words(hn::Max(hn::SaturatedAdd(value, dither), as_signed(guard())));
    };
    const auto to = [&](int row) { return rows.out[row] + site * A::kSiteBytes[row]; };
    const auto a = [&](int i) DV_INLINE_LAMBDA { return round(block.first[i], dither_.first[i]); };
    const auto other = [&](const Signed* values, int i) DV_INLINE_LAMBDA {
      return round(values[i], A::kSubsampled ? dither_.second[0] : dither_.first[i]);
    };
    const auto b = [&](int i) DV_INLINE_LAMBDA { return other(block.second, i); };
    const auto c = [&](int i) DV_INLINE_LAMBDA { return other(block.third, i); };
    if constexpr (A::kPacked) {
      PackedSites<A>{zip({a(0), a(1)}), zip({b(0), c(0)})}.store(to(0));
    } else if constexpr (kKind == Packing::kRgb) {
      hn::StoreInterleaved3(zip({a(0), a(1)}), zip({b(0), b(1)}), zip({c(0), c(1)}), kBytes, to(0));
    } else if constexpr (A::kAlpha) {
      for (int i = 0; i < 2; ++i) {
        const Words alpha = as_words(block.first[2 + i]);
        const Bytes low = kAlphaFirst ? zip({alpha, a(i)}) : zip({a(i), b(i)});
        const Bytes high = kAlphaFirst ? zip({b(i), c(i)}) : zip({c(i), alpha});
        store_interleaved<uint16_t>({as_words(low), as_words(high)}, to(0) + 4 * kSites * i);
      }
    } else {
      if constexpr (A::kRows == 2) store_pair<kInRange>({a(2), a(3)}, to(1));
      store_pair<kInRange>({a(0), a(1)}, to(0));
      if constexpr (kKind == Packing::kSemiPlanar) store_pair<kInRange>({b(0), c(0)}, to(2));
      if constexpr (kKind == Packing::kFull) {
        store_pair<kInRange>({b(0), b(1)}, to(2));
        store_pair<kInRange>({c(0), c(1)}, to(3));
      }
      if constexpr (kKind == Packing::kPlanar) {
        store_single<kInRange>(b(0), to(2));
        store_single<kInRange>(c(0), to(3));
      }
    }
  }

 private:
  static constexpr Packing kKind = A::kPacking;
  static constexpr bool kAlphaFirst = kKind == Packing::kArgb;
  static constexpr int kByteFraction = kWordBits - 8;
  static_assert(A::kSize == 1 || !A::kPacked);

  /// With this added, a sum saturates at the highest code.
  static HWY_INLINE Words guard() { return hn::Set(kWords, kWordUnit); }

  static HWY_INLINE void widen(Bytes bytes, Signed& even, Signed& odd) {
    const Words mask = hn::Set(kWords, 0xFF << kByteFraction);
    even = as_signed(hn::And(hn::ShiftLeft<kByteFraction>(as_words(bytes)), mask));
    odd = as_signed(hn::And(hn::ShiftRight<8 - kByteFraction>(as_words(bytes)), mask));
  }
  template <bool kInRange = false>
  static HWY_INLINE Bytes zip(Pair pair) {
    const Words even = hn::ShiftRight<kByteFraction>(pair.even);
    const Words odd = hn::ShiftLeft<8 - kByteFraction>(pair.odd);
    const Words high = hn::Set(kWords, 0xFF00);
    return as_bytes(kInRange ? hn::OrAnd(even, odd, high) : hn::IfVecThenElse(high, odd, even));
  }

  HWY_INLINE Signed widen(Words words) const {
    if constexpr (A::kStorage == Storage::kLow) {
      return as_signed(hn::ShiftLeftSame(hn::Min(words, highest_), fraction_));
    }
    return as_signed(hn::And(hn::ShiftRight<16 - kWordBits>(words), mask_));
  }
  template <bool kInRange>
  HWY_INLINE Words narrow(Words rounded) const {
    const Words code = kInRange && A::kStorage == Storage::kLow ? rounded : hn::And(rounded, mask_);
    if constexpr (A::kStorage == Storage::kLow) return hn::ShiftRightSame(code, fraction_);
    return hn::ShiftLeft<16 - kWordBits>(code);
  }

  template <class T>
  static HWY_INLINE Pair load_apart(const RowGroup& rows, int row, int at) {
    return deinterleave<T>(rows.load(row, at), rows.load(row, at + 2 * kSites));
  }

  HWY_INLINE void load_pair(const RowGroup& rows, int row, int at, Signed& even,
                            Signed& odd) const {
    if constexpr (A::kSize == 1) return widen(rows.load(row, at), even, odd);
    const Pair pair = load_apart<uint16_t>(rows, row, at);
    even = widen(pair.even);
    odd = widen(pair.odd);
  }
  template <bool kInRange>
  HWY_INLINE void store_pair(Pair pair, uint8_t* to) const {
    if constexpr (A::kSize == 1) return hn::StoreU(zip<kInRange>(pair), kBytes, to);
    store_interleaved<uint16_t>({narrow<kInRange>(pair.even), narrow<kInRange>(pair.odd)}, to);
  }

  HWY_INLINE Signed load_single(const RowGroup& rows, int row, int at) const {
    if constexpr (A::kSize == 2) return widen(block_order(as_words(rows.load(row, at))));
    const auto bytes = hn::LoadU(kHalfBytes, rows.fetch(row, at));
    return hn::ShiftLeft<kByteFraction>(hn::PromoteTo(kSigned, bytes));
  }
  template <bool kInRange>
  HWY_INLINE void store_single(Words rounded, uint8_t* to) const {
    if constexpr (A::kSize == 2) {
      hn::StoreU(as_bytes(block_order<false>(narrow<kInRange>(rounded))), kBytes, to);
    } else {
      hn::StoreU(hn::TruncateTo(kHalfBytes, hn::ShiftRight<kByteFraction>(rounded)), kHalfBytes,
                 to);
    }
  }

  int fraction_;
  Words highest_, mask_;
  Block dither_;  ///< With the guard.
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
