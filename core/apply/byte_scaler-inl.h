// The fixed-point scaler for the everyday case, in half the instructions of the WordScaler.
// Highway includes this once for each target.
#if defined(DV_APPLY_BYTE_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_BYTE_SCALER_INL_H
#undef DV_APPLY_BYTE_SCALER_INL_H
#else
#define DV_APPLY_BYTE_SCALER_INL_H
#endif

#include "core/apply/strip_walk-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// For 8 bits and a gain from 1 to 2 that changes slowly. Then what a sample gains fits in a
/// byte, so only the multiply needs wider lanes, and a site's pixels can share one gain.
template <class A>
class ByteScaler {
 public:
  /// A lane of planar chroma holds two sites.
  static constexpr bool kTwoSites = A::kPacking == Packing::kPlanar;
  static constexpr int kStep = kTwoSites ? 2 * kSites : kSites;
  static constexpr int kStripSites = 4096;

  static bool suits(const GainTable& table) {
    constexpr float kSteepest = 0.2F / (0.707F * 255);  // 0.2 code, half a site's diagonal away.
    return table.lowest() > 0.99999F && table.highest() < 1.999F && table.slope() < kSteepest;
  }

  explicit ByteScaler(const Region& region)
      : region_(region),
        math_(region.format),
        band_({region.table, 0, region.left, (region.right - region.left + 1) / 2, 2, 1}) {}

  HWY_INLINE void seek(int y) {
    // The origin lies a hair under 1, so that rounding cannot take a boost below zero.
    if (band_.seek(y)) boosts_.convert(band_, 0, 1 - 2.0F / 65536, 65536, A::kInBlocks);
  }

  /// `rows` comes by value, so that the compiler knows that no store changes it.
  HWY_INLINE void scale(RowGroup rows, int y, int first, int count) const {
    const Arithmetic math = math_;
    const Signed position = fixed_position(band_.position(y + (A::kRows - 1) / 2.0F));
    const int site = region_.left / 2;
    const Pair upper_dither = dither(site, y);
    const Pair lower_dither = dither(site, y + 1);
    Words site_dither = dither_words<8>(region_, Comb::kAll, site, y / A::kRows);
    if constexpr (A::kInBlocks) site_dither = block_order(site_dither);
    const Pair chroma_dither =
        kTwoSites ? dither(site / 2, y / A::kRows) : Pair{site_dither, site_dither};

    for (int i = 0; i < count; i += kStep) {
      const Words boost = boosts_.at(first + i, position);
      if constexpr (A::kPacked) {
        auto sites = PackedSites<A>::load(rows, i);
        Bytes twin = sites.luma;
        const Signed allowed = math.luma(sites.luma, twin, boost, upper_dither, upper_dither);
        sites.chroma = math.chroma(sites.chroma, allowed, allowed, chroma_dither);
        sites.store(rows, i);
        continue;
      }
      Signed even = scale_luma(math, rows, 2 * i, boost, upper_dither, lower_dither);
      Signed odd = even;
      if constexpr (kTwoSites) {
        const Signed next =
            scale_luma(math, rows, 2 * (i + kSites), boosts_.at(first + i + kSites, position),
                       upper_dither, lower_dither);
        odd = hn::ConcatOdd(kSigned, next, even);
        even = hn::ConcatEven(kSigned, next, even);
      }
      for (int row = 2; row < 4 && A::kSiteBytes[row] != 0; ++row) {
        const int at = i * A::kSiteBytes[row];
        hn::StoreU(math.chroma(rows.load(row, at), even, odd, chroma_dither), kBytes,
                   rows.out[row] + at);
      }
    }
  }

 private:
  static constexpr hn::RebindToSigned<decltype(kBytes)> kSignedBytes{};

  /// A boost is the gain less 1: with 16 bits of fraction for luma, and 15 for chroma.
  struct Arithmetic {
    HWY_INLINE explicit Arithmetic(const Format& format)
        : black(hn::Set(kBytes, format.luma.zero)),
          white(hn::Set(kBytes, format.luma.zero + format.luma.span)),
          lowest(hn::Set(kBytes, format.chroma.zero - format.chroma.span / 2)),
          highest(hn::Set(kBytes, format.chroma.zero + format.chroma.span / 2)),
          half_span(hn::Set(kWords, 128 * format.luma.span)),
          per_span(hn::Set(kWords, (1 << 22) / format.luma.span)),
          per_span_squared(hn::Set(kWords, (1 << 30) / format.luma.span / format.luma.span)) {}

    /// Scales the rows that share chroma. Returns the boost that their chroma may have. In most
    /// vectors nothing reaches white, and a branch costs less than the limits.
    HWY_INLINE Signed luma(Bytes& upper, Bytes& lower, Words boost, Pair upper_dither,
                           Pair lower_dither) const {
      Bytes new_upper = brighten(upper, boost, upper_dither);
      Bytes new_lower = A::kRows == 2 ? brighten(lower, boost, lower_dither) : new_upper;
      Words allowed = hn::ShiftRight<1>(boost);
      if (!hn::AllTrue(kBytes,
                       hn::Lt(A::kRows == 2 ? hn::Max(new_upper, new_lower) : new_upper, white))) {
        new_upper = hn::Min(new_upper, hn::Max(upper, white));
        new_lower = hn::Min(new_lower, hn::Max(lower, white));
        allowed = hn::Min(allowed, headroom(A::kRows == 2 ? hn::Min(upper, lower) : upper));
      }
      upper = new_upper;
      lower = new_lower;
      return hn::BitCast(kSigned, allowed);
    }

    HWY_INLINE Bytes brighten(Bytes in, Words boost, Pair dither) const {
      const Pair signal = to_top(hn::SaturatedSub(in, black));
      return hn::SaturatedAdd(in, from_top({hn::Add(hn::MulHigh(signal.even, boost), dither.even),
                                            hn::Add(hn::MulHigh(signal.odd, boost), dither.odd)}));
    }

    /// The boost that takes the dimmest pixel of a site to white: t / (1 - t) for a room
    /// of t, bounded from above by t + 2t².
    HWY_INLINE Words headroom(Bytes in) const {
      const Bytes rooms = hn::SaturatedSub(white, in);
      const Bytes moved = hn::BitCast(kBytes, hn::ShiftLeft<8>(hn::BitCast(kWords, rooms)));
      const Words t = hn::Min(hn::BitCast(kWords, hn::Max(rooms, moved)), half_span);
      const Words twice = hn::Add(t, t);
      return hn::MulHigh(twice, hn::Add(hn::MulHigh(twice, per_span_squared), per_span));
    }

    /// The boosts are for the bytes at even and at odd places.
    HWY_INLINE Bytes chroma(Bytes in, Signed even, Signed odd, Pair dither) const {
      const Bytes sign = hn::Set(kBytes, 0x80);
      const Bytes centred = hn::Xor(in, sign);
      const Pair signal = to_top(centred);
      const Bytes rise = from_top({hn::Add(multiply(signal.even, even), dither.even),
                                   hn::Add(multiply(signal.odd, odd), dither.odd)});
      const auto sum =
          hn::SaturatedAdd(hn::BitCast(kSignedBytes, centred), hn::BitCast(kSignedBytes, rise));
      return hn::Clamp(hn::Xor(hn::BitCast(kBytes, sum), sign), lowest, highest);
    }

    Bytes black, white, lowest, highest;
    Words half_span, per_span, per_span_squared;
  };

  static HWY_INLINE Words multiply(Words signal, Signed boost) {
    return hn::BitCast(kWords, hn::MulFixedPoint15(hn::BitCast(kSigned, signal), boost));
  }

  /// Moves each byte to the top of a lane, and back.
  static HWY_INLINE Pair to_top(Bytes bytes) {
    const Words both = hn::BitCast(kWords, bytes);
    return {hn::ShiftLeft<8>(both), hn::And(both, hn::Set(kWords, 0xFF00))};
  }
  static HWY_INLINE Bytes from_top(Pair pair) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX3_DL  // One instruction for two.
    const __m512i tops = _mm512_set4_epi32(0x000F000D, 0x000B0009, 0x00070005, 0x00030001);
    return {_mm512_mask_shuffle_epi8(pair.odd.raw, 0x5555555555555555, pair.even.raw, tops)};
#else
    return hn::BitCast(kBytes,
                       hn::OrAnd(hn::ShiftRight<8>(pair.even), pair.odd, hn::Set(kWords, 0xFF00)));
#endif
  }

  HWY_INLINE Pair dither(int lane, int y) const {
    return {dither_words<8>(region_, Comb::kEven, lane, y),
            dither_words<8>(region_, Comb::kOdd, lane, y)};
  }

  static HWY_INLINE Signed scale_luma(const Arithmetic& math, const RowGroup& rows, int at,
                                      Words boost, Pair upper_dither, Pair lower_dither) {
    Bytes upper = rows.load(0, at);
    Bytes lower = A::kRows == 2 ? rows.load(1, at) : upper;
    const Signed allowed = math.luma(upper, lower, boost, upper_dither, lower_dither);
    if constexpr (A::kRows == 2) hn::StoreU(lower, kBytes, rows.out[1] + at);
    hn::StoreU(upper, kBytes, rows.out[0] + at);
    return allowed;
  }

  const Region& region_;
  Arithmetic math_;
  GainBand<kStripSites, 1> band_;
  FixedBand<kStripSites> boosts_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
