// Vectors of 16-bit words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_LANES_INL_H
#undef DV_APPLY_WORD_LANES_INL_H
#else
#define DV_APPLY_WORD_LANES_INL_H
#endif

#include <algorithm>
#include <cmath>

#include "core/apply/region.h"
#include "core/apply/word_curve.h"
#include "core/kernel/lanes-inl.h"

/// For a long lambda that an inner loop calls in more than one place.
#define DV_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// A 16-bit lane for each site.
using WordTag = hn::CappedTag<uint16_t, kMaxSites / 2>;
inline constexpr WordTag kWords;
inline constexpr hn::RebindToSigned<WordTag> kSigned;
inline constexpr hn::Repartition<uint8_t, WordTag> kBytes;
inline constexpr hn::Repartition<uint32_t, WordTag> kQuads;
inline constexpr hn::Rebind<uint8_t, WordTag> kHalfBytes;
inline constexpr int kSites = hn::MaxLanes(kWords);

/// The word path's strips. Its scratch rows for so many sites fill the stack that it may use.
inline constexpr int kWordStripSites = 1024;

using Words = hn::Vec<WordTag>;
using Signed = hn::Vec<hn::RebindToSigned<WordTag>>;
using Bytes = hn::Vec<hn::Repartition<uint8_t, WordTag>>;

/// Neighbours in memory, taken apart: two pixels' luma, or two chroma samples.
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

/// GainBand::position() with 15 bits of fraction.
HWY_INLINE Signed fixed_position(float share) {
  return hn::Set(kSigned, static_cast<int16_t>(std::min(share * 32768, 32767.0F)));
}

/// The nearest words to (value - origin) × unit, for kSites floats.
HWY_INLINE Words to_words(const float* values, float origin, float unit) {
  const real first = (load(values) - origin) * unit + kRounder;
  const real second = (load(values + kLanes) - origin) * unit + kRounder;
  return hn::ConcatEven(kWords, hn::BitCast(kWords, second.lanes),
                        hn::BitCast(kWords, first.lanes));
}

HWY_INLINE Words as_words(Signed lanes) { return hn::BitCast(kWords, lanes); }
HWY_INLINE Signed as_signed(Words lanes) { return hn::BitCast(kSigned, lanes); }

HWY_INLINE Signed load(const int16_t* from) { return hn::Load(kSigned, from); }
HWY_INLINE void store(Signed words, int16_t* to) { hn::Store(words, kSigned, to); }

/// The low 16 bits of the nearest integer, in every lane.
HWY_INLINE Signed word(double value) {
  return hn::Set(kSigned, static_cast<int16_t>(std::lrint(value)));
}

/// A product, where one side has 15 bits of fraction.
HWY_INLINE Signed times(Signed a, Signed b) { return hn::MulFixedPoint15(a, b); }

/// From a boost, which is a factor less 1. Both have kWordBits of fraction.
HWY_INLINE Words factor_of(Signed boost) {
  return as_words(hn::Add(boost, hn::Set(kSigned, kWordUnit)));
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
