// Moves rows of interleaved samples to planar words and back. The words are code values of
// kWordBits. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_ROWS_INL_H
#undef DV_APPLY_WORD_ROWS_INL_H
#else
#define DV_APPLY_WORD_ROWS_INL_H
#endif

#include "core/apply/strip_rows-inl.h"
#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// What StripRows needs for words.
struct WordCoding {
  using Value = int16_t;
  using Threshold = uint16_t;
  static constexpr int kCapacity = kWordStripSites;

  static RowCodec<WordCoding> codec(const Format& format, int slots);
};

using WordSlot = Slot<WordCoding>;

/// A row with kSlots samples of type T to a site.
template <class T, int kSlots>
class WordRow {
  using Tag = hn::Rebind<T, WordTag>;
  using Samples = Interleaving<Tag, kSlots>;

 public:
  using Sample = T;
  static constexpr int kSiteSamples = kSlots;
  static constexpr int kStep = Samples::kParts * kSites;

  HWY_INLINE WordRow(const Format& format, const WordSlot* slots)
      : fraction_(kWordBits - (sizeof(T) == 1 ? 8 : format.depth)),
        shift_(format.shift),
        highest_(hn::Set(kSigned, static_cast<int16_t>((1 << format.depth) - 1))) {
    for (int slot = 0; slot < kSlots; ++slot) {
      const Words in_256ths = hn::LoadU(kWords, slots[slot].thresholds);
      dither_[slot] = as_signed(hn::ShiftRightSame(in_256ths, 8 - fraction_));
    }
  }

  HWY_INLINE void unpack(const T* from, WordSlot* slots, int site) const {
    const auto put = [&](int slot, int part, Words code) HWY_ATTR {
      if (sizeof(T) > 1) code = hn::Min(hn::ShiftRightSame(code, shift_), as_words(highest_));
      store(as_signed(hn::ShiftLeftSame(code, fraction_)),
            slots[slot].values + site + part * kSites);
    };
    if constexpr (kZipped) {
      const Pair pair = unzip(hn::LoadU(kBytes, from));
      put(0, 0, pair.even);
      put(1, 0, pair.odd);
    } else if constexpr (sizeof(T) == 1) {
      Samples::read(from, [&](int slot, int part, hn::Vec<Tag> codes)
                              HWY_ATTR { put(slot, part, hn::PromoteTo(kWords, codes)); });
    } else {
      Samples::read(from, put);
    }
  }

  HWY_INLINE void pack(const WordSlot* slots, int site, T* to) const {
    if constexpr (kZipped) {
      // With kWordUnit added, saturation stops at the highest code.
      const auto code = [&](int slot) HWY_ATTR {
        const Signed zero = hn::Set(kSigned, kWordUnit);
        const Signed value = load(slots[slot].values + site);
        return hn::Max(hn::SaturatedAdd(value, hn::Add(dither_[slot], zero)), zero);
      };
      const Bytes even = hn::BitCast(kBytes, hn::ShiftRight<kWordBits - 8>(code(0)));
      const Bytes odd = hn::BitCast(kBytes, hn::ShiftLeft<16 - kWordBits>(code(1)));
      hn::StoreU(hn::OddEven(odd, even), kBytes, to);
    } else {
      Samples::write(to, [&](int slot, int part) HWY_ATTR {
        const Signed value = load(slots[slot].values + site + part * kSites);
        const Signed code = hn::ShiftRightSame(hn::SaturatedAdd(value, dither_[slot]), fraction_);
        if constexpr (sizeof(T) == 1) {
          return hn::DemoteTo(Tag(), code);
        } else {
          return hn::ShiftLeftSame(as_words(hn::Clamp(code, hn::Zero(kSigned), highest_)), shift_);
        }
      });
    }
  }

 private:
  /// A site that fits in a lane is taken apart with shifts, which is faster than shuffling.
  static constexpr bool kZipped = sizeof(T) == 1 && kSlots == 2;

  int fraction_, shift_;
  Signed highest_;
  Signed dither_[kSlots];
};

inline RowCodec<WordCoding> WordCoding::codec(const Format& format, int slots) {
  if (format.depth == 8) return row_codec<WordCoding, WordRow, uint8_t>(slots);
  return row_codec<WordCoding, WordRow, uint16_t>(slots);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
