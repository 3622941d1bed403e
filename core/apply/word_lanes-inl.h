// Vectors of 16-bit words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_LANES_INL_H
#undef DV_APPLY_WORD_LANES_INL_H
#else
#define DV_APPLY_WORD_LANES_INL_H
#endif

#include <array>
#include <cmath>

#include "core/apply/region.h"
#include "core/apply/word_curve.h"
#include "core/kernel/lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// A 16-bit lane for each site. On the word path a site is two pixels wide, whatever the format.
using WordTag = hn::CappedTag<uint16_t, kMaxSites / 2>;
inline constexpr WordTag kWords;
inline constexpr hn::RebindToSigned<WordTag> kSigned;
inline constexpr hn::Repartition<uint8_t, WordTag> kBytes;
inline constexpr hn::Repartition<uint32_t, WordTag> kQuads;
inline constexpr hn::Rebind<uint8_t, WordTag> kHalfBytes;
inline constexpr int kSites = hn::MaxLanes(kWords);

using Words = hn::Vec<WordTag>;
using Signed = hn::Vec<hn::RebindToSigned<WordTag>>;
using Bytes = hn::Vec<hn::Repartition<uint8_t, WordTag>>;

template <class Vector>
HWY_INLINE Words as_words(Vector lanes) {
  return hn::BitCast(kWords, lanes);
}
template <class Vector>
HWY_INLINE Signed as_signed(Vector lanes) {
  return hn::BitCast(kSigned, lanes);
}
template <class Vector>
HWY_INLINE Bytes as_bytes(Vector lanes) {
  return hn::BitCast(kBytes, lanes);
}

/// The low 16 bits of the nearest integer, in every lane.
HWY_INLINE Signed word(double value) {
  return hn::Set(kSigned, static_cast<int16_t>(std::lrint(value)));
}

/// A product, where one side has 15 bits of fraction.
HWY_INLINE Signed times(Signed a, Signed b) { return hn::MulFixedPoint15(a, b); }

/// A product, where one side has kWordBits of fraction. A boost is such a factor, less 1.
HWY_INLINE Signed boosted(Signed signal, Signed boost) {
  const Signed half = times(signal, boost);
  return hn::SaturatedAdd(half, half);
}

HWY_INLINE Words factor_of(Signed boost) {
  return as_words(hn::Add(boost, hn::Set(kSigned, kWordUnit)));
}

HWY_INLINE bool any_greater(Signed a, Signed b) { return !hn::AllFalse(kSigned, hn::Gt(a, b)); }

/// The words at even places, or for `half` = 1 those at odd places.
HWY_INLINE real to_real(Signed words, int half) {
  const auto quads = hn::BitCast(hn::RebindToSigned<Floats>(), words);
  return hn::ConvertTo(kFloats, hn::ShiftRight<16>(half == 1 ? quads : hn::ShiftLeft<16>(quads)));
}

/// The inverse, to the nearest words.
HWY_INLINE Signed from_reals(real even, real odd) {
  const auto quads = [](real half)
                         DV_INLINE_LAMBDA { return hn::BitCast(kQuads, (half + kRounder).lanes); };
  return as_signed(hn::OrAnd(hn::ShiftLeft<16>(quads(odd)), quads(even), hn::Set(kQuads, 0xFFFF)));
}

/// The three colours of a pixel, or its grey.
template <int kCount>
struct Channels {
  static HWY_INLINE Channels all(Signed words) {
    if constexpr (kCount == 1)
      return {{words}};
    else
      return {{words, words, words}};
  }
  HWY_INLINE Signed operator[](int channel) const { return of[channel]; }
  Signed of[kCount];
};

/// Takes a step in each channel.
template <class Step, int kCount, class... More>
HWY_INLINE Channels<kCount> each(Step step, const Channels<kCount>& first, const More&... more) {
  if constexpr (kCount == 1) {
    return {{step(first[0], more[0]...)}};
  } else {
    return {{step(first[0], more[0]...), step(first[1], more[1]...), step(first[2], more[2]...)}};
  }
}

template <int kCount>
HWY_INLINE Signed greatest(const Channels<kCount>& channels) {
  if constexpr (kCount == 1) return channels[0];
  return hn::Max(channels[0], hn::Max(channels[1], channels[kCount - 1]));
}

template <int kCount>
HWY_INLINE Signed least(const Channels<kCount>& channels) {
  if constexpr (kCount == 1) return channels[0];
  return hn::Min(channels[0], hn::Min(channels[1], channels[kCount - 1]));
}

/// Neighbours in memory, taken apart: two pixels' luma, or two chroma samples.
struct Pair {
  Words even, odd;
};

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
  return {as_words(hn::InterleaveLower(halves, left, right)),
          as_words(hn::InterleaveUpper(halves, left, right))};
}

/// The inverse of deinterleave().
template <class T>
HWY_INLINE void store_interleaved(Pair pair, uint8_t* to) {
  const hn::Repartition<T, WordTag> samples;
  const auto even = hn::BitCast(samples, pair.even);
  const auto odd = hn::BitCast(samples, pair.odd);
  hn::StoreU(as_bytes(hn::InterleaveLower(samples, even, odd)), kBytes, to);
  hn::StoreU(as_bytes(hn::InterleaveUpper(samples, even, odd)), kBytes, to + 2 * kSites);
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
  return as_words(hn::TableLookupLanes(hn::BitCast(kQuads, words),
                                       hn::SetTableIndices(kQuads, kSources.data())));
}

/// How a run of samples lies in two vectors. Gains and thresholds must lie as the samples do.
struct LaneOrder {
  HWY_INLINE Pair arrange(Words first, Words second) const {
    if (!by_parity) {
      return in_blocks ? Pair{block_order(first), block_order(second)} : Pair{first, second};
    }
    if (in_blocks) return deinterleave<uint16_t>(as_bytes(first), as_bytes(second));
    return {hn::ConcatEven(kWords, second, first), hn::ConcatOdd(kWords, second, first)};
  }

  bool by_parity = false;  ///< Even and odd samples, and not the first and the second half.
  bool in_blocks = false;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
