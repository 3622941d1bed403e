// The everyday case, in two thirds of the time of the WordScaler. Highway includes this once for
// each target.
#if defined(DV_APPLY_BYTE_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_BYTE_SCALER_INL_H
#undef DV_APPLY_BYTE_SCALER_INL_H
#else
#define DV_APPLY_BYTE_SCALER_INL_H
#endif

#include "core/apply/ycc_multiplier-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// glsl/scaling.glsl for 8 bits and a gain from 1 to 2 that changes slowly. Then what a sample
/// gains fits in a byte, so only the multiply needs wider lanes, and a site's pixels can share one
/// gain.
template <class A>
class ByteScaler {
 public:
  /// A lane of planar chroma holds two sites.
  static constexpr bool kTwoSites = A::kPacking == Packing::kPlanar;
  static constexpr int kStep = kTwoSites ? 2 * kSites : kSites;
  static int strip_width(const Region&) { return 2 * kStripSites; }

  static bool suits(const Region& region) {
    constexpr float kSteepest = 0.2F / (0.707F * 255);  // 0.2 code, half a site's diagonal away.
    const GainTable& table = region.table;
    return region.words.scales && table.lowest() > 0.99999F && table.highest() < 1.999F &&
           table.slope() * (region.format.is_woven() ? 1.6F : 1) < kSteepest;
  }

  // The origin lies a hair under 1, so that rounding cannot take a boost below zero.
  HWY_INLINE explicit ByteScaler(const Region& region)
      : region_(region),
        math_(region.format),
        fade_(region),
        words_(region.format),
        band_({region.table, 0, region.left, (region.right - region.left + 1) / 2, 2, 1},
              {false, A::kOrder.in_blocks}, 1 - 2.0F / 65536, 65536, storage_) {}

  HWY_INLINE void seek(const RowNumbers& ys) {
    band_.seek(ys[0]);
    ys_ = ys;
  }

  HWY_INLINE void scale(RowGroup rows, int first, int count) const {
    const Arithmetic math = math_;
    const WordBand::View boosts = band_.view();
    const Signed height = band_.height(static_cast<float>(ys_[0] + ys_[1]) / 2);
    const int site = region_.left / 2;
    const Pair upper_dither = dither(site, ys_[0]);
    const Pair lower_dither = dither(site, ys_[1]);
    Words site_dither = dither_words(region_, Comb::kAll, site, ys_[2]);
    if constexpr (A::kPacked) site_dither = block_order(site_dither);
    const Pair chroma_dither = kTwoSites        ? dither(site / 2, ys_[2])
                               : A::kSubsampled ? Pair{site_dither, site_dither}
                                                : upper_dither;

    // Scales the luma of a vector of sites, and returns the boosts for their chroma. In most
    // vectors nothing reaches white, and a branch costs less than the limits.
    const auto brighten = [&](int i, Bytes& upper, Bytes& lower) DV_INLINE_LAMBDA {
      const Words boost = as_words(boosts.at(first + i, height));
      Bytes new_upper = math.luma(upper, boost, upper_dither);
      Bytes new_lower = A::kRows == 2 ? math.luma(lower, boost, lower_dither) : new_upper;
      auto for_chroma = Boosts::both(as_signed(hn::ShiftRight<1>(boost)));
      const Bytes peak = A::kRows == 2 ? hn::Max(new_upper, new_lower) : new_upper;
      if (HWY_UNLIKELY(!hn::AllFalse(kBytes, hn::Eq(hn::Max(peak, math.white), peak)))) {
        new_upper = hn::Min(new_upper, hn::Max(upper, math.white));
        new_lower = hn::Min(new_lower, hn::Max(lower, math.white));
        if (A::kPacking != Packing::kGrey)
          for_chroma = fade(rows, i, for_chroma.even, hn::Min(upper, lower));
      }
      upper = new_upper;
      lower = new_lower;
      return for_chroma;
    };
    const auto brighten_rows = [&](int i) DV_INLINE_LAMBDA {
      Bytes upper = rows.load(0, 2 * i);
      Bytes lower = A::kRows == 2 ? rows.load(1, 2 * i) : upper;
      const Boosts for_chroma = brighten(i, upper, lower);
      if constexpr (A::kRows == 2) hn::StoreU(lower, kBytes, rows.out[1] + 2 * i);
      hn::StoreU(upper, kBytes, rows.out[0] + 2 * i);
      return for_chroma;
    };

    for (int i = 0; i < count; i += kStep) {
      if constexpr (A::kPacked) {
        auto sites = PackedSites<A>::load(rows, 4 * i);
        Bytes twin = sites.luma;
        sites.chroma = math.chroma(sites.chroma, brighten(i, sites.luma, twin), chroma_dither);
        sites.store(rows.out[0] + 4 * i);
        continue;
      }
      Boosts for_chroma = brighten_rows(i);
      if constexpr (kTwoSites) {
        const Signed next = brighten_rows(i + kSites).even;
        for_chroma = {hn::ConcatEven(kSigned, next, for_chroma.even),
                      hn::ConcatOdd(kSigned, next, for_chroma.even)};
      }
      for (int row = 2; row < 4 && A::kSiteBytes[row] != 0; ++row) {
        const int at = i * A::kSiteBytes[row];
        hn::StoreU(math.chroma(rows.load(row, at), for_chroma, chroma_dither), kBytes,
                   rows.out[row] + at);
      }
    }
  }

 private:
  static constexpr int kStripSites = 4096;

  /// For the bytes of chroma at even and at odd places.
  struct Boosts {
    static HWY_INLINE Boosts both(Signed boost) { return {boost, boost}; }
    Signed even, odd;
  };

  /// A boost has 16 bits of fraction for luma, and 15 for chroma.
  struct Arithmetic {
    HWY_INLINE explicit Arithmetic(const Format& format)
        : black(hn::Set(kBytes, format.luma.zero)),
          white(hn::Set(kBytes, format.luma.zero + format.luma.span)),
          lowest(hn::Set(kBytes, std::ceil(format.chroma.zero - format.chroma.span / 2))),
          highest(hn::Set(kBytes, format.chroma.zero + format.chroma.span / 2)) {}

    HWY_INLINE Bytes luma(Bytes in, Words boost, Pair dither) const {
      const Pair signal = to_top(hn::SaturatedSub(in, black));
      return hn::SaturatedAdd(in, from_top({hn::Add(hn::MulHigh(signal.even, boost), dither.even),
                                            hn::Add(hn::MulHigh(signal.odd, boost), dither.odd)}));
    }

    HWY_INLINE Bytes chroma(Bytes in, Boosts boosts, Pair dither) const {
      const hn::RebindToSigned<decltype(kBytes)> signed_bytes;
      const Bytes sign = hn::Set(kBytes, 0x80);
      const Bytes centred = hn::Xor(in, sign);
      const Pair signal = to_top(centred);
      const Bytes rise =
          from_top({hn::Add(as_words(times(as_signed(signal.even), boosts.even)), dither.even),
                    hn::Add(as_words(times(as_signed(signal.odd), boosts.odd)), dither.odd)});
      const auto sum =
          hn::SaturatedAdd(hn::BitCast(signed_bytes, centred), hn::BitCast(signed_bytes, rise));
      return hn::Clamp(hn::Xor(as_bytes(sum), sign), lowest, highest);
    }

    Bytes black, white, lowest, highest;
  };

  /// Lowers the boost for chroma. `lumas` are the dimmer of each column's.
  HWY_INLINE Boosts fade(const RowGroup& rows, int site, Signed boost, Bytes lumas) const {
    const auto lower = [&](Words top, int column) DV_INLINE_LAMBDA {
      const Signed half = hn::ShiftRight<1>(boost);
      const Signed excess = fade_.excess(half, as_signed(hn::ShiftRight<16 - kWordBits>(top)));
      if (!any_greater(excess, hn::Zero(kSigned))) return boost;
      Block block;
      words_.load(rows, site, block);
      const Signed lowered = fade_.lower(half, excess, {block.second[column], block.third[column]});
      // Other sites keep their last bit. On x86 a product of -1 and -1 would overflow.
      return hn::IfThenElse(hn::Gt(excess, hn::Zero(kSigned)),
                            hn::Max(hn::Add(lowered, lowered), word(-INT16_MAX)), boost);
    };
    const Pair tops = to_top(lumas);
    if constexpr (A::kSubsampled) return Boosts::both(lower(hn::Min(tops.even, tops.odd), 0));
    return {lower(tops.even, 0), lower(tops.odd, 1)};
  }

  /// Moves each byte to the top of a lane, and back.
  static HWY_INLINE Pair to_top(Bytes bytes) {
    return {hn::ShiftLeft<8>(as_words(bytes)), hn::And(as_words(bytes), hn::Set(kWords, 0xFF00))};
  }
  static HWY_INLINE Bytes from_top(Pair pair) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL  // One instruction for two.
    const __m512i tops = _mm512_set4_epi32(0x000F000D, 0x000B0009, 0x00070005, 0x00030001);
    return {_mm512_mask_shuffle_epi8(pair.odd.raw, 0x5555555555555555, pair.even.raw, tops)};
#else
    return as_bytes(hn::OrAnd(hn::ShiftRight<8>(pair.even), pair.odd, hn::Set(kWords, 0xFF00)));
#endif
  }

  HWY_INLINE Pair dither(int lane, int y) const {
    return {dither_words(region_, Comb::kEven, lane, y),
            dither_words(region_, Comb::kOdd, lane, y)};
  }

  HWY_ALIGN int16_t storage_[WordBand::kWordsALane * kStripSites];
  const Region& region_;
  Arithmetic math_;
  ChromaFade fade_;
  WordRows<A> words_;
  WordBand band_;
  RowNumbers ys_{};
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
