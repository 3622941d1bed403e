// The fixed-point scaler for any gain under 4, at 8 or 10 bits. Highway includes this once for
// each target.
#if defined(DV_APPLY_WORD_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_SCALER_INL_H
#undef DV_APPLY_WORD_SCALER_INL_H
#else
#define DV_APPLY_WORD_SCALER_INL_H
#endif

#include "core/apply/strip_walk-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Gives every sample a 16-bit lane and every pixel its own gain. Results stay in the nominal
/// range, except that what luma had below black or above white is kept, unscaled.
template <class A>
class WordScaler {
 public:
  static constexpr int kStep = kSites;
  static constexpr int kStripSites = 2048;

  static bool suits(const GainTable& table) { return table.highest() * kUnit <= INT16_MAX; }

  explicit WordScaler(const Region& region)
      : region_(region),
        math_(region.format),
        band_({region.table, 0, region.left, (region.right - region.left + 1) / 2, 2, 2}) {}

  HWY_INLINE void seek(int y) {
    if (!band_.seek(y)) return;
    even_.convert(band_, 0, 0, kUnit, A::kInBlocks);
    odd_.convert(band_, 1, 0, kUnit, A::kInBlocks);
  }

  /// `rows` comes by value, so that the compiler knows that no store changes it.
  HWY_INLINE void scale(RowGroup rows, int y, int first, int count) const {
    const Arithmetic math = math_;
    if constexpr (A::kPacking == Packing::kFull) return scale_full(math, rows, y, first, count);
    const Signed upper_position = fixed_position(band_.position(y));
    const Signed lower_position = fixed_position(band_.position(y + 1));
    const Pair upper_dither{dither(Comb::kEven, y), dither(Comb::kOdd, y)};
    const Pair lower_dither{dither(Comb::kEven, y + 1), dither(Comb::kOdd, y + 1)};
    Words chroma_dither = dither(Comb::kAll, y / A::kRows);
    if constexpr (A::kInBlocks && !kPlanar) chroma_dither = block_order(chroma_dither);

    for (int i = 0; i < count; i += kStep) {
      const int at = i * A::kSiteBytes[0];
      const int uv = i * A::kSiteBytes[2];
      // On Arm, GCC cannot inline a vector's constructor into an implicit one of Pair.
      Pair upper{hn::Zero(kWords), hn::Zero(kWords)};
      Pair chroma = upper;
      if constexpr (A::kPacked) {
        const auto sites = PackedSites<A>::load(rows, i);
        upper = unzip(sites.luma);
        chroma = unzip(sites.chroma);
      } else {
        upper = load_pair(rows, 0, at);
        chroma = kPlanar ? Pair{load_single(rows, 2, uv), load_single(rows, 3, uv)}
                         : load_pair(rows, 2, uv);
      }
      const Pair gain{even_.at(first + i, upper_position), odd_.at(first + i, upper_position)};
      const Pair luma = math.luma(upper, gain, upper_dither);
      Words brightest = hn::Max(luma.even, luma.odd);
      Words opposite = gain.odd;
      Pair lower = upper;
      if constexpr (A::kRows == 2) {
        lower = load_pair(rows, 1, at);
        const Pair below{even_.at(first + i, lower_position), odd_.at(first + i, lower_position)};
        const Pair out = math.luma(lower, below, lower_dither);
        store_pair(out, rows.out[1] + at);
        brightest = hn::Max(brightest, hn::Max(out.even, out.odd));
        opposite = below.odd;
      }
      Words shared = hn::AverageRound(gain.even, opposite);
      if (!math.under_white(brightest)) {
        shared = hn::Min(shared, math.headroom(hn::Min(hn::Min(upper.even, upper.odd),
                                                       hn::Min(lower.even, lower.odd))));
      }
      if constexpr (A::kInBlocks && kPlanar) shared = block_order<false>(shared);
      chroma = {math.chroma(chroma.even, shared, chroma_dither),
                math.chroma(chroma.odd, shared, chroma_dither)};

      if constexpr (A::kPacked) {
        PackedSites<A>{zip(luma), zip(chroma)}.store(rows, i);
      } else if constexpr (kPlanar) {
        store_pair(luma, rows.out[0] + at);
        store_single(chroma.even, rows.out[2] + uv);
        store_single(chroma.odd, rows.out[3] + uv);
      } else {
        store_pair(luma, rows.out[0] + at);
        store_pair(chroma, rows.out[2] + uv);
      }
    }
  }

 private:
  static constexpr int kGainBits = 13;
  static constexpr int kUnit = 1 << kGainBits;
  /// Samples are moved to the top of their lanes, so a product has this many bits of fraction.
  static constexpr int kFraction = kGainBits - A::kDepth;
  static constexpr int kToTop = 16 - A::kDepth - A::kShift;
  static constexpr bool kPlanar = A::kPacking == Packing::kPlanar;

  /// Samples keep the place in their words that they have in memory.
  struct Arithmetic {
    HWY_INLINE explicit Arithmetic(const Format& format)
        : black(hn::Set(kWords, format.luma.zero * (1 << A::kShift))),
          span(hn::Set(kWords, format.luma.span * (1 << A::kShift))),
          codes(hn::Set(kWords, format.luma.span)),
          per_span(hn::Set(kWords, (1 << (15 + A::kDepth)) / format.luma.span)),
          lowest(hn::Set(kSigned, format.chroma.zero - format.chroma.span / 2)),
          highest(hn::Set(kSigned, format.chroma.zero + format.chroma.span / 2)) {}

    HWY_INLINE Pair luma(Pair in, Pair gain, Pair dither) const {
      return {luma(in.even, gain.even, dither.even), luma(in.odd, gain.odd, dither.odd)};
    }

    HWY_INLINE Words luma(Words in, Words gain, Words dither) const {
      const Words signal = hn::Min(hn::SaturatedSub(in, black), span);
      const Words product = hn::Add(hn::MulHigh(hn::ShiftLeft<kToTop>(signal), gain), dither);
      const Words code = hn::Min(hn::ShiftRight<kFraction>(product), codes);
      return hn::Add(hn::ShiftLeft<A::kShift>(code), hn::Sub(in, signal));
    }

    HWY_INLINE bool under_white(Words luma) const {
      return hn::AllTrue(kWords, hn::Lt(luma, hn::Add(black, span)));
    }

    /// The gain that takes luma to white, 1 / (1 - t) for a room of t, bounded from above by
    /// 1 + t + 2t² + 6 max(t - ½, 0).
    HWY_INLINE Words headroom(Words in) const {
      const Words room = hn::SaturatedSub(span, hn::SaturatedSub(in, black));
      const Words t = hn::MulHigh(hn::ShiftLeft<kToTop>(room), per_span);  // Q15
      const Words quarter = hn::ShiftRight<2>(t);
      const Words past_half = hn::SaturatedSub(quarter, hn::Set(kWords, kUnit / 2));
      return hn::Add(hn::Add(hn::Add(quarter, hn::Set(kWords, kUnit)), hn::MulHigh(t, t)),
                     hn::Mul(past_half, hn::Set(kWords, 6)));
    }

    HWY_INLINE Words chroma(Words words, Words gain, Words dither) const {
      const Signed in = hn::BitCast(kSigned, words);
      const Signed signal = hn::Xor(hn::ShiftLeft<kToTop>(in), hn::Set(kSigned, INT16_MIN));
      const Signed offset = hn::Add(hn::BitCast(kSigned, dither), hn::Set(kSigned, kUnit / 2));
      const Signed product = hn::Add(hn::MulHigh(signal, hn::BitCast(kSigned, gain)), offset);
      const Signed code = hn::Clamp(hn::ShiftRight<kFraction>(product), lowest, highest);
      return hn::ShiftLeft<A::kShift>(hn::BitCast(kWords, code));
    }

    Words black, span, codes, per_span;
    Signed lowest, highest;
  };

  HWY_INLINE void scale_full(const Arithmetic& math, const RowGroup& rows, int y, int first,
                             int count) const {
    const Signed position = fixed_position(band_.position(y));
    const Pair offset{dither(Comb::kEven, y), dither(Comb::kOdd, y)};
    for (int i = 0; i < count; i += kStep) {
      const int at = i * A::kSiteBytes[0];
      const Pair in = load_pair(rows, 0, at);
      Pair gain{even_.at(first + i, position), odd_.at(first + i, position)};
      const Pair luma = math.luma(in, gain, offset);
      store_pair(luma, rows.out[0] + at);
      if (!math.under_white(hn::Max(luma.even, luma.odd))) {
        gain.even = hn::Min(gain.even, math.headroom(in.even));
        gain.odd = hn::Min(gain.odd, math.headroom(in.odd));
      }
      for (int row = 2; row < 4; ++row) {
        const Pair chroma = load_pair(rows, row, at);
        store_pair({math.chroma(chroma.even, gain.even, offset.even),
                    math.chroma(chroma.odd, gain.odd, offset.odd)},
                   rows.out[row] + at);
      }
    }
  }

  HWY_INLINE Words dither(Comb comb, int y) const {
    return dither_words<kFraction>(region_, comb, region_.left / 2, y);
  }

  static HWY_INLINE Pair load_pair(const RowGroup& rows, int row, int at) {
    if constexpr (A::kDepth == 8) return unzip(rows.load(row, at));
    return deinterleave<uint16_t>(rows.load(row, at), rows.load(row, at + 2 * kSites));
  }
  static HWY_INLINE void store_pair(Pair pair, uint8_t* to) {
    if constexpr (A::kDepth == 8) return hn::StoreU(zip(pair), kBytes, to);
    store_interleaved<uint16_t>(pair, to);
  }

  static HWY_INLINE Words load_single(const RowGroup& rows, int row, int at) {
    if constexpr (A::kDepth == 8)
      return hn::PromoteTo(kWords, hn::LoadU(kHalfBytes, rows.in[row] + at));
    return hn::BitCast(kWords, rows.load(row, at));
  }
  static HWY_INLINE void store_single(Words words, uint8_t* to) {
    if constexpr (A::kDepth == 8) {
      hn::StoreU(hn::DemoteTo(kHalfBytes, hn::BitCast(kSigned, words)), kHalfBytes, to);
    } else {
      hn::StoreU(words, kWords, reinterpret_cast<uint16_t*>(to));
    }
  }

  const Region& region_;
  Arithmetic math_;
  GainBand<kStripSites> band_;
  FixedBand<kStripSites> even_, odd_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
