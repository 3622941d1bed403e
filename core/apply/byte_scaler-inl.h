// The fixed-point scaler for the everyday case, in half the instructions of the WordScaler.
// Highway includes this once for each target.
#if defined(DV_APPLY_BYTE_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_BYTE_SCALER_INL_H
#undef DV_APPLY_BYTE_SCALER_INL_H
#else
#define DV_APPLY_BYTE_SCALER_INL_H
#endif

#include "apply/strip_walk-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// For 8 bits and a gain from 1 to 2 that changes slowly. Then what a sample gains fits in a
/// byte, so only the multiply needs wider lanes, and a site's pixels can share one gain.
template <class A>
class ByteScaler {
 public:
  /// Planar chroma fills a vector only after two of luma.
  static constexpr int kStep = A::kPacking == Packing::kPlanar ? 2 * kSites : kSites;

  static bool suits(const GainTable& table) {
    constexpr float kSteepest = 0.2F / (0.707F * 255);  // 0.2 code, half a site's diagonal away.
    return table.lowest() > 0.99999F && table.highest() < 1.999F && table.slope() < kSteepest;
  }

  explicit ByteScaler(const Region& region)
      : region_(region),
        math_(region.format),
        band_(region.table, 0, region.left, region.sites(), 2, 1) {}

  HWY_INLINE void seek(int y) {
    // The origin lies a hair under 1, so that rounding cannot take a boost below zero.
    if (band_.seek(y)) boosts_.convert(band_, 0, 1 - 2.0F / 65536, 65536);
  }

  /// `rows` comes by value, so that the compiler knows that no store changes it.
  HWY_INLINE void scale(RowGroup rows, int y, int first, int count) const {
    const Arithmetic math = math_;
    const Signed position = FixedBand::position(band_.position(y + (A::kRows - 1) / 2.0F));
    const int site = region_.left / 2;
    const Pair upper_dither = dither(site, y);
    const Pair lower_dither = dither(site, y + 1);
    const Words site_dither = dither_words<8>(region_, Comb::kAll, site, y / A::kRows);
    const Pair chroma_dither =
        kStep > kSites ? dither(site / 2, y / A::kRows) : Pair{site_dither, site_dither};

    HWY_ALIGN int16_t chroma_boosts[kStripSites];
    for (int i = 0; i < count; i += kStep) {
      Words boost = boosts_.at(first + i, position);
      if constexpr (A::kPacked) {
        constexpr int kLuma = A::kPacking == Packing::kUyvy ? 1 : 0;
        Bytes samples[2];
        deinterleave({rows.load(0, 4 * i), rows.load(0, 4 * i + 2 * kSites)}, samples);
        const Bytes room = math.room(samples[kLuma]);
        samples[kLuma] = math.luma(samples[kLuma], boost, upper_dither);
        samples[1 - kLuma] =
            math.chroma(samples[1 - kLuma], math.limit(boost, room), chroma_dither);
        hn::StoreInterleaved2(samples[0], samples[1], kBytes, rows.out[0] + 4 * i);
        continue;
      }
      Bytes room = scale_luma(math, rows, 2 * i, boost, upper_dither, lower_dither);
      if constexpr (kStep >
                    kSites) {  // A lane of chroma holds two sites, and takes the first's gain.
        const Words next_boost = boosts_.at(first + i + kSites, position);
        const Words next = hn::BitCast(kWords, scale_luma(math, rows, 2 * (i + kSites), next_boost,
                                                          upper_dither, lower_dither));
        const Words last = hn::BitCast(kWords, room);
        room = hn::Max(hn::BitCast(kBytes, hn::ConcatEven(kWords, next, last)),
                       hn::BitCast(kBytes, hn::ConcatOdd(kWords, next, last)));
        boost = hn::ConcatEven(kWords, next_boost, boost);
      }
      hn::Store(math.limit(boost, room), kSigned, chroma_boosts + i / (kStep / kSites));
    }
    // A loop of its own: in the one above, it would wait on the long chain that ends in limit().
    for (int row = 2; row < 4 && A::kSiteBytes[row] != 0; ++row) {
      for (int lane = 0; lane < count / (kStep / kSites); lane += kSites) {
        const Signed boost = hn::Load(kSigned, chroma_boosts + lane);
        hn::StoreU(math.chroma(rows.load(row, 2 * lane), boost, chroma_dither), kBytes,
                   rows.out[row] + 2 * lane);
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

    HWY_INLINE Bytes room(Bytes in) const { return hn::SaturatedSub(white, in); }

    HWY_INLINE Bytes luma(Bytes in, Words boost, Pair dither) const {
      const Pair signal = to_top(hn::SaturatedSub(in, black));
      const Bytes rise = from_top({hn::Add(hn::MulHigh(signal.even, boost), dither.even),
                                   hn::Add(hn::MulHigh(signal.odd, boost), dither.odd)});
      return hn::Add(in, hn::Min(rise, room(in)));
    }

    /// Caps a boost at what takes the dimmer pixel of each lane to white: t / (1 - t) for a room
    /// of t, bounded from above by t + 2t².
    HWY_INLINE Signed limit(Words boost, Bytes rooms) const {
      const Bytes moved = hn::BitCast(kBytes, hn::ShiftLeft<8>(hn::BitCast(kWords, rooms)));
      const Words t = hn::Min(hn::BitCast(kWords, hn::Max(rooms, moved)), half_span);
      const Words twice = hn::Add(t, t);
      const Words cap = hn::MulHigh(twice, hn::Add(hn::MulHigh(twice, per_span_squared), per_span));
      return hn::BitCast(kSigned, hn::Min(hn::ShiftRight<1>(boost), cap));
    }

    HWY_INLINE Bytes chroma(Bytes in, Signed boost, Pair dither) const {
      const Bytes sign = hn::Set(kBytes, 0x80);
      const Bytes centred = hn::Xor(in, sign);
      const Pair signal = to_top(centred);
      const Bytes rise = from_top({hn::Add(multiply(signal.even, boost), dither.even),
                                   hn::Add(multiply(signal.odd, boost), dither.odd)});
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

  /// Scales a vector of each luma row. Returns how far the dimmer row was from white.
  static HWY_INLINE Bytes scale_luma(const Arithmetic& math, const RowGroup& rows, int at,
                                     Words boost, Pair upper_dither, Pair lower_dither) {
    const Bytes upper = rows.load(0, at);
    Bytes room = math.room(upper);
    if constexpr (A::kRows == 2) {
      const Bytes lower = rows.load(1, at);
      room = hn::Max(room, math.room(lower));
      hn::StoreU(math.luma(lower, boost, lower_dither), kBytes, rows.out[1] + at);
    }
    hn::StoreU(math.luma(upper, boost, upper_dither), kBytes, rows.out[0] + at);
    return room;
  }

  const Region& region_;
  Arithmetic math_;
  GainBand<kStripSites> band_;
  FixedBand boosts_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
