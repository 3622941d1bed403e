// The arithmetic of the fixed-point path. Highway includes this once for each target.
#if defined(DV_APPLY_SITE_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_SITE_SCALER_INL_H
#undef DV_APPLY_SITE_SCALER_INL_H
#else
#define DV_APPLY_SITE_SCALER_INL_H
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstdint>

#include "apply/dither.h"
#include "frame/format.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Gains have 13 bits of fraction, so must stay under 4: a linear gain of 27 in BT.1886.
inline constexpr int kGainBits = 13;
inline constexpr float kUnitGain = 1 << kGainBits;

using WordTag = hn::CappedTag<uint16_t, kMaxSites>;
inline constexpr WordTag kWords;
inline constexpr hn::RebindToSigned<WordTag> kSigned;
inline constexpr hn::Repartition<uint8_t, WordTag> kBytes;
inline constexpr hn::Rebind<uint8_t, WordTag> kHalfBytes;
inline constexpr int kSites = hn::MaxLanes(kWords);

using Words = hn::Vec<WordTag>;
using Signed = hn::Vec<hn::RebindToSigned<WordTag>>;
using Bytes = hn::Vec<hn::Repartition<uint8_t, WordTag>>;

/// Neighbours in memory, taken apart: two pixels' luma, or U and V.
struct Pair {
  Words even, odd;
};

HWY_INLINE Pair unzip(Bytes bytes) {
  const Words words = hn::BitCast(kWords, bytes);
  return {hn::And(words, hn::Set(kWords, 0x00FF)), hn::ShiftRight<8>(words)};
}

HWY_INLINE Bytes zip(Pair pair) {
  return hn::BitCast(kBytes, hn::Or(pair.even, hn::ShiftLeft<8>(pair.odd)));
}

/// Loads, scales and stores samples of kDepth bits that sit kShift bits up in their words.
/// Results stay in the nominal range. What the input had outside that range is kept, not scaled.
template <int kDepth, int kShift>
class SiteScaler {
 public:
  HWY_INLINE explicit SiteScaler(const Format& format)
      : black_(splat(format.luma.zero)),
        span_(splat(format.luma.span)),
        white_(hn::Set(kWords, static_cast<int>(format.luma.span) << kFraction)),
        lowest_(hn::Set(kSigned, static_cast<int>(format.chroma.zero - format.chroma.span / 2))),
        highest_(hn::Set(kSigned, static_cast<int>(format.chroma.zero + format.chroma.span / 2))) {}

  static HWY_INLINE Words dither(const uint8_t* thresholds) {
    const Words wide = hn::PromoteTo(kWords, hn::LoadU(kHalfBytes, thresholds));
    return hn::ShiftRight<kThresholdBits - kFraction>(wide);
  }

  /// Lowers `dimmest` to the scaled luma of either pixel, before clipping.
  HWY_INLINE Bytes luma(Bytes in, Pair gain, Pair dither, Words& dimmest) const {
    const Bytes signal =
        hn::Min(hn::SaturatedSub(in, hn::BitCast(kBytes, black_)), hn::BitCast(kBytes, span_));
    const Words both = hn::BitCast(kWords, signal);
    const Words high_byte = hn::Set(kWords, 0xFF00);
    const Words even = multiply(hn::ShiftLeft<8>(both), gain.even, dither.even, dimmest);
    const Words odd = multiply(hn::And(both, high_byte), gain.odd, dither.odd, dimmest);
    const Words scaled =
        hn::OrAnd(hn::ShiftRight<kFraction>(even), hn::ShiftLeft<8 - kFraction>(odd), high_byte);
    return hn::Add(hn::BitCast(kBytes, scaled), hn::Sub(in, signal));
  }

  HWY_INLINE Pair luma(Pair in, Pair gain, Pair dither, Words& dimmest) const {
    return {luma(in.even, gain.even, dither.even, dimmest),
            luma(in.odd, gain.odd, dither.odd, dimmest)};
  }

  /// The mean of two opposite pixels' gains. Where all of the site's luma is cut off at white,
  /// chroma must not grow on alone, or highlights turn garish: it fades with the overshoot.
  HWY_INLINE Signed chroma_gain(Words first, Words opposite, Words dimmest) const {
    const Words gain = hn::AverageRound(first, opposite);
    const Words overshoot = hn::Min(hn::SaturatedSub(dimmest, white_), white_);
    const Words fade = hn::MulHigh(gain, hn::ShiftLeft<16 - kGainBits>(overshoot));
    return hn::BitCast(kSigned, hn::Sub(gain, fade));
  }

  /// Folds the neutral level into the dither, for chroma().
  static HWY_INLINE Signed chroma_offset(Words dither) {
    return hn::Add(hn::BitCast(kSigned, dither), hn::Set(kSigned, 1 << (kGainBits - 1)));
  }

  HWY_INLINE Pair chroma(Pair in, Signed gain, Signed offset) const {
    return {chroma(in.even, gain, offset), chroma(in.odd, gain, offset)};
  }

  static HWY_INLINE auto load_luma(const uint8_t* from) {
    if constexpr (kDepth == 8) {
      return hn::LoadU(kBytes, from);
    } else {
      return load_pair(from);
    }
  }
  static HWY_INLINE void store_luma(Bytes luma, uint8_t* to) { hn::StoreU(luma, kBytes, to); }
  static HWY_INLINE void store_luma(Pair luma, uint8_t* to) { store_pair(luma, to); }

  static HWY_INLINE Pair load_pair(const uint8_t* from) {
    if constexpr (kDepth == 8) return unzip(hn::LoadU(kBytes, from));
    Pair pair;
    hn::LoadInterleaved2(kWords, reinterpret_cast<const uint16_t*>(from), pair.even, pair.odd);
    return {hn::ShiftRight<kShift>(pair.even), hn::ShiftRight<kShift>(pair.odd)};
  }
  static HWY_INLINE void store_pair(Pair pair, uint8_t* to) {
    if constexpr (kDepth == 8) return hn::StoreU(zip(pair), kBytes, to);
    hn::StoreInterleaved2(hn::ShiftLeft<kShift>(pair.even), hn::ShiftLeft<kShift>(pair.odd), kWords,
                          reinterpret_cast<uint16_t*>(to));
  }

  static HWY_INLINE Words load_single(const uint8_t* from) {
    if constexpr (kDepth == 8) return hn::PromoteTo(kWords, hn::LoadU(kHalfBytes, from));
    return hn::LoadU(kWords, reinterpret_cast<const uint16_t*>(from));
  }
  static HWY_INLINE void store_single(Words words, uint8_t* to) {
    if constexpr (kDepth == 8) {
      hn::StoreU(hn::DemoteTo(kHalfBytes, hn::BitCast(kSigned, words)), kHalfBytes, to);
    } else {
      hn::StoreU(words, kWords, reinterpret_cast<uint16_t*>(to));
    }
  }

 private:
  /// Samples are moved to the top of their lanes, so a product has this many bits of fraction.
  static constexpr int kFraction = kGainBits - kDepth;

  /// A level in every sample, of which a lane holds two at 8 bits.
  static HWY_INLINE Words splat(float level) {
    return hn::Set(kWords, static_cast<int>(level) * (kDepth == 8 ? 0x0101 : 1));
  }

  HWY_INLINE Words multiply(Words top_aligned, Words gain, Words dither, Words& dimmest) const {
    const Words product = hn::MulHigh(top_aligned, gain);
    dimmest = hn::Min(dimmest, product);
    return hn::Min(hn::Add(product, dither), white_);
  }

  HWY_INLINE Words luma(Words in, Words gain, Words dither, Words& dimmest) const {
    const Words signal = hn::Min(hn::SaturatedSub(in, black_), span_);
    const Words scaled = multiply(hn::ShiftLeft<16 - kDepth>(signal), gain, dither, dimmest);
    return hn::Add(hn::ShiftRight<kFraction>(scaled), hn::Sub(in, signal));
  }

  HWY_INLINE Words chroma(Words words, Signed gain, Signed offset) const {
    const Signed in = hn::BitCast(kSigned, words);
    const Signed signal = hn::Xor(hn::ShiftLeft<16 - kDepth>(in), hn::Set(kSigned, INT16_MIN));
    const Signed scaled = hn::ShiftRight<kFraction>(hn::Add(hn::MulHigh(signal, gain), offset));
    return hn::BitCast(kWords, hn::Clamp(scaled, hn::Min(in, lowest_), hn::Max(in, highest_)));
  }

  Words black_, span_;
  Words white_;  ///< The span, with kFraction bits of fraction.
  Signed lowest_, highest_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
