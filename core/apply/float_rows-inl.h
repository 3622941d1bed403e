// Moves rows of interleaved samples to planar floats and back. The floats are signals: 0 at
// black or neutral, and 1 at white.
// Highway includes this once for each target.
#if defined(DV_APPLY_FLOAT_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_FLOAT_ROWS_INL_H
#undef DV_APPLY_FLOAT_ROWS_INL_H
#else
#define DV_APPLY_FLOAT_ROWS_INL_H
#endif

#include <bit>
#include <type_traits>

#include "core/apply/strip_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// What StripRows needs for floats.
struct FloatCoding {
  using Value = float;
  using Threshold = float;
  /// Few enough to keep the rows of a group in the first-level cache.
  static constexpr int kCapacity = 512;

  static RowCodec<FloatCoding> codec(const Format& format, int slots);
};

using FloatSlot = Slot<FloatCoding>;

/// A slot's levels in registers.
struct LevelLanes {
  HWY_INLINE LevelLanes() : LevelLanes({0, 1}) {}
  HWY_INLINE explicit LevelLanes(Levels levels)
      : zero(levels.zero), span(levels.span), per_span(1 / levels.span) {}
  /// Subtracts first, so that black and neutral come out as exactly zero.
  HWY_INLINE real signal(real code) const { return (code - zero) * per_span; }
  HWY_INLINE real code(real signal) const { return signal * span + zero; }

  real zero, span, per_span;
};

/// A row with kSlots samples of type T to a site.
template <class T, int kSlots>
class FloatRow {
  using Tag = hn::Rebind<T, Floats>;
  using Ints = hn::RebindToSigned<Floats>;
  using Samples = Interleaving<Tag, kSlots>;

  /// A site that fits in a lane is taken apart with shifts, which is faster than shuffling.
  static constexpr int kSiteBytes = kSlots * sizeof(T);
  static constexpr bool kFitsLane = std::is_integral_v<T> && kSiteBytes <= 4 && kSiteBytes != 3 &&
                                    std::endian::native == std::endian::little;

 public:
  using Sample = T;
  static constexpr int kSiteSamples = kSlots;
  static constexpr int kStep = kFitsLane ? kLanes : Samples::kParts * kLanes;

  HWY_INLINE FloatRow(const Format& format, const FloatSlot* slots)
      : highest_(static_cast<double>((int64_t{1} << format.depth) - 1)), shift_(format.shift) {
    for (int slot = 0; slot < kSlots; ++slot) levels_[slot] = LevelLanes(slots[slot].levels);
  }

  HWY_INLINE void unpack(const T* from, FloatSlot* slots, int site) const {
    const auto put = [&](int slot, int part, real code) HWY_ATTR {
      store(levels_[slot].signal(code), slots[slot].values + site + part * kLanes);
    };
    if constexpr (kFitsLane) {
      const auto all = widen(hn::LoadU(SiteTag(), reinterpret_cast<const Site*>(from)));
      const auto mask = hn::Set(Ints(), ((1 << kBits) - 1) >> shift_);
      for (int slot = 0; slot < kSlots; ++slot) {
        const auto code = hn::And(hn::ShiftRightSame(all, slot * kBits + shift_), mask);
        put(slot, 0, hn::ConvertTo(kFloats, code));
      }
    } else if constexpr (std::is_same_v<T, float>) {
      Samples::read(from, put);
    } else {
      Samples::read(from, [&](int slot, int part, hn::Vec<Tag> codes) HWY_ATTR {
        put(slot, part, hn::ConvertTo(kFloats, hn::ShiftRightSame(widen(codes), shift_)));
      });
    }
  }

  HWY_INLINE void pack(const FloatSlot* slots, int site, T* to) const {
    if constexpr (kFitsLane) {
      auto all = hn::Zero(Ints());
      for (int slot = 0; slot < kSlots; ++slot) {
        all = hn::Or(all, hn::ShiftLeftSame(quantise(slots, slot, site), slot * kBits + shift_));
      }
      if constexpr (kSiteBytes == 4) {
        hn::StoreU(hn::BitCast(SiteTag(), all), SiteTag(), reinterpret_cast<Site*>(to));
      } else {
        const auto sites =
            hn::TruncateTo(SiteTag(), hn::BitCast(hn::RebindToUnsigned<Floats>(), all));
        hn::StoreU(sites, SiteTag(), reinterpret_cast<Site*>(to));
      }
    } else {
      Samples::write(to, [&](int slot, int part) HWY_ATTR {
        const int at = site + part * kLanes;
        if constexpr (std::is_same_v<T, float>) {
          return levels_[slot].code(load(slots[slot].values + at)).lanes;
        } else {
          return hn::DemoteTo(Tag(), hn::ShiftLeftSame(quantise(slots, slot, at), shift_));
        }
      });
    }
  }

 private:
  using Site = hwy::UnsignedFromSize<kFitsLane ? kSiteBytes : 4>;
  using SiteTag = hn::Rebind<Site, Floats>;
  static constexpr int kBits = 8 * sizeof(T);

  template <class Narrow>
  static HWY_INLINE hn::Vec<Ints> widen(Narrow narrow) {
    if constexpr (sizeof(hn::TFromV<Narrow>) == 4) {
      return hn::BitCast(Ints(), narrow);
    } else {
      return hn::PromoteTo(Ints(), narrow);
    }
  }

  HWY_INLINE hn::Vec<Ints> quantise(const FloatSlot* slots, int slot, int site) const {
    const real threshold =
        load(slots[slot].thresholds + (kLanes < kDitherPeriod ? site % kDitherPeriod : 0));
    const real exact = levels_[slot].code(load(slots[slot].values + site));
    const real code = min(max(exact + (threshold - 0.5), 0.0), highest_) + kRounder;
    return hn::And(hn::BitCast(Ints(), code.lanes), hn::Set(Ints(), 0xFFFF));
  }

  LevelLanes levels_[kSlots];
  real highest_;
  int shift_;
};

inline RowCodec<FloatCoding> FloatCoding::codec(const Format& format, int slots) {
  if (format.is_float()) return row_codec<FloatCoding, FloatRow, float>(slots);
  if (format.depth == 8) return row_codec<FloatCoding, FloatRow, uint8_t>(slots);
  return row_codec<FloatCoding, FloatRow, uint16_t>(slots);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
