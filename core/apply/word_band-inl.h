// The gain table along a strip, in words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_BAND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_BAND_INL_H
#undef DV_APPLY_WORD_BAND_INL_H
#else
#define DV_APPLY_WORD_BAND_INL_H
#endif

#include <algorithm>

#include "core/apply/gain_band-inl.h"
#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Two neighbouring rows of GainLines as (gain - origin) × unit, for interpolation down the frame.
class WordBand {
 public:
  static constexpr int kWordsALane = 2;

  /// origin × unit is whole. `storage` is aligned, and has kWordsALane for each of the lines'
  /// padded sites.
  WordBand(const GainLines& lines, LaneOrder order, float origin, float unit, int16_t* storage)
      : lines_(lines), order_(order), origin_(origin), unit_(unit), storage_(storage) {}

  /// Moves to the band that holds pixel row y.
  HWY_INLINE void seek(int y) {
    const int index = y >> lines_.table.shift();
    if (index == index_) return;
    if (index != index_ + 1) descend_to(index, true);
    descend_to(index + 1, false);
    index_ = index;
  }

  /// How far row y lies above the bottom, as a share of the band with 15 bits of fraction.
  HWY_INLINE Signed height(float y) const {
    const float share = static_cast<float>(index_ + 1) - y / lines_.table.step();
    return hn::Set(kSigned, static_cast<int16_t>(std::min(share * 32768, 32767.0F)));
  }

  /// A copy, of which the compiler knows that no store changes it.
  struct View {
    HWY_INLINE Signed at(int lane, Signed height) const {
      const int16_t* bottom = words + kWordsALane * lane;
      return hn::Sub(hn::Load(kSigned, bottom), times(hn::Load(kSigned, bottom + kSites), height));
    }
    const int16_t* words;
  };
  View view() const { return {storage_}; }

 private:
  HWY_NOINLINE void descend_to(int index, bool afresh) {
    HWY_ALIGN float gains[GainLines::kMostSites];
    // Copies, of which the compiler knows that no store changes them.
    const LaneOrder order = order_;
    const real unit = unit_;
    const real offset = kRounder - origin_ * unit_;
    const auto to_words = [&](int i) DV_INLINE_LAMBDA {
      const real first = load(gains + i) * unit + offset;
      const real second = load(gains + i + kLanes) * unit + offset;
      return hn::ConcatEven(kWords, as_words(second.lanes), as_words(first.lanes));
    };
    int16_t* bottom = storage_;
    const auto put = [&](Words next) DV_INLINE_LAMBDA {
      const Signed top = afresh ? as_signed(next) : hn::Load(kSigned, bottom);
      hn::Store(as_signed(next), kSigned, bottom);
      hn::Store(hn::Sub(as_signed(next), top), kSigned, bottom + kSites);
      bottom += kWordsALane * kSites;
    };
    for (int first = 0; first < lines_.sites; first += GainLines::kMostSites) {
      GainLines part = lines_;
      part.left += first * lines_.pitch;
      part.sites = std::min(lines_.sites - first, GainLines::kMostSites);
      part.widen(index, 0, gains);
      for (int i = 0, sites = part.padded_sites(); i < sites; i += 2 * kSites) {
        const Pair pair = order.arrange(to_words(i), to_words(i + kSites));
        put(pair.even);
        put(pair.odd);
      }
    }
  }

  GainLines lines_;
  LaneOrder order_;
  float origin_, unit_;
  int16_t* storage_;  ///< For each vector, the bottom row, and then that less the top row.
  int index_ = -2;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
