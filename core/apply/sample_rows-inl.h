// Moves rows of interleaved samples to planar floats and back. The floats are signals: 0 at
// black or neutral, and 1 at white.
// Highway includes this once for each target.
#if defined(DV_APPLY_SAMPLE_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_SAMPLE_ROWS_INL_H
#undef DV_APPLY_SAMPLE_ROWS_INL_H
#else
#define DV_APPLY_SAMPLE_ROWS_INL_H
#endif

#include <bit>
#include <cstring>
#include <type_traits>

#include "core/apply/dither.h"
#include "core/frame/format.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The samples at one position within each site of a row: all the reds, say, or all odd luma.
struct Slot {
  /// Few enough to keep the rows of a group in the first-level cache.
  static constexpr int kSites = 512;

  HWY_ALIGN float values[kSites];
  const float* thresholds;
  Levels levels{0, 1};  ///< These leave the code values of alpha as they are.
};

/// A slot's levels in registers.
struct Coding {
  HWY_INLINE Coding() : Coding({0, 1}) {}
  HWY_INLINE explicit Coding(Levels levels)
      : zero(levels.zero), span(levels.span), per_span(1 / levels.span) {}
  /// Subtracts first, so that black and neutral come out as exactly zero.
  HWY_INLINE real signal(real code) const { return (code - zero) * per_span; }
  HWY_INLINE real code(real signal) const { return signal * span + zero; }

  real zero, span, per_span;
};

/// A row with kSlots samples of type T to a site.
template <class T, int kSlots>
class SampleRow {
 public:
  static void unpack(const Format& format, const uint8_t* bytes, int samples, Slot* slots) {
    const T* from = reinterpret_cast<const T*>(bytes);
    const SampleRow row(format, slots);
    int site = 0;
    for (; (site + kLanes) * kSlots <= samples; site += kLanes) {
      row.unpack_vector(from + site * kSlots, slots, site);
    }
    if (const int rest = samples - site * kSlots; rest > 0) {
      T copy[kLanes * kSlots] = {};
      std::memcpy(copy, from + site * kSlots, rest * sizeof(T));
      row.unpack_vector(copy, slots, site);
    }
  }

  static void pack(const Format& format, const Slot* slots, int samples, uint8_t* bytes) {
    T* to = reinterpret_cast<T*>(bytes);
    const SampleRow row(format, slots);
    int site = 0;
    for (; (site + kLanes) * kSlots <= samples; site += kLanes) {
      row.pack_vector(slots, site, to + site * kSlots);
    }
    if (const int rest = samples - site * kSlots; rest > 0) {
      T copy[kLanes * kSlots];
      row.pack_vector(slots, site, copy);
      std::memcpy(to + site * kSlots, copy, rest * sizeof(T));
    }
  }

 private:
  using Tag = hn::Rebind<T, Floats>;
  using Ints = hn::RebindToSigned<Floats>;

  /// A site that fits in a lane is taken apart with shifts, which is faster than shuffling.
  static constexpr int kSiteBytes = kSlots * sizeof(T);
  static constexpr bool kFitsLane = std::is_integral_v<T> && kSiteBytes <= 4 && kSiteBytes != 3 &&
                                    std::endian::native == std::endian::little;
  using Site = hwy::UnsignedFromSize<kFitsLane ? kSiteBytes : 4>;
  using SiteTag = hn::Rebind<Site, Floats>;
  static constexpr int kBits = 8 * sizeof(T);

  HWY_INLINE SampleRow(const Format& format, const Slot* slots)
      : highest_(static_cast<double>((int64_t{1} << format.depth) - 1)), shift_(format.shift) {
    for (int slot = 0; slot < kSlots; ++slot) codings_[slot] = Coding(slots[slot].levels);
  }

  template <class Narrow>
  static HWY_INLINE hn::Vec<Ints> widen(Narrow narrow) {
    if constexpr (sizeof(hn::TFromV<Narrow>) == 4) {
      return hn::BitCast(Ints(), narrow);
    } else {
      return hn::PromoteTo(Ints(), narrow);
    }
  }

  HWY_INLINE void unpack_vector(const T* from, Slot* slots, int site) const {
    const auto put = [&](int slot, real code) HWY_ATTR {
      store(codings_[slot].signal(code), slots[slot].values + site);
    };
    if constexpr (kFitsLane) {
      const auto all = widen(hn::LoadU(SiteTag(), reinterpret_cast<const Site*>(from)));
      const auto mask = hn::Set(Ints(), ((1 << kBits) - 1) >> shift_);
      for (int slot = 0; slot < kSlots; ++slot) {
        const auto code = hn::And(hn::ShiftRightSame(all, slot * kBits + shift_), mask);
        put(slot, hn::ConvertTo(kFloats, code));
      }
      return;
    }
    hn::Vec<Tag> v[kSlots];
    if constexpr (kSlots == 1) v[0] = hn::LoadU(Tag(), from);
    if constexpr (kSlots == 2) hn::LoadInterleaved2(Tag(), from, v[0], v[1]);
    if constexpr (kSlots == 3) hn::LoadInterleaved3(Tag(), from, v[0], v[1], v[2]);
    if constexpr (kSlots == 4) hn::LoadInterleaved4(Tag(), from, v[0], v[1], v[2], v[3]);
    for (int slot = 0; slot < kSlots; ++slot) {
      if constexpr (std::is_same_v<T, float>) {
        put(slot, v[slot]);
      } else {
        put(slot, hn::ConvertTo(kFloats, hn::ShiftRightSame(widen(v[slot]), shift_)));
      }
    }
  }

  HWY_INLINE hn::Vec<Ints> quantise(const Slot* slots, int slot, int site) const {
    const real offset = load(slots[slot].thresholds + site % kDitherPeriod) - 0.5;
    const real exact = codings_[slot].code(load(slots[slot].values + site));
    const real code = min(max(exact + offset, 0.0), highest_) + kRounder;
    return hn::And(hn::BitCast(Ints(), code.lanes), hn::Set(Ints(), 0xFFFF));
  }

  HWY_INLINE void pack_vector(const Slot* slots, int site, T* to) const {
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
      return;
    }
    hn::Vec<Tag> v[kSlots];
    for (int slot = 0; slot < kSlots; ++slot) {
      if constexpr (std::is_same_v<T, float>) {
        v[slot] = codings_[slot].code(load(slots[slot].values + site)).lanes;
      } else {
        v[slot] = hn::DemoteTo(Tag(), hn::ShiftLeftSame(quantise(slots, slot, site), shift_));
      }
    }
    if constexpr (kSlots == 1) hn::StoreU(v[0], Tag(), to);
    if constexpr (kSlots == 2) hn::StoreInterleaved2(v[0], v[1], Tag(), to);
    if constexpr (kSlots == 3) hn::StoreInterleaved3(v[0], v[1], v[2], Tag(), to);
    if constexpr (kSlots == 4) hn::StoreInterleaved4(v[0], v[1], v[2], v[3], Tag(), to);
  }

  Coding codings_[kSlots];
  real highest_;
  int shift_;
};

struct RowCodec {
  void (*unpack)(const Format&, const uint8_t*, int, Slot*);
  void (*pack)(const Format&, const Slot*, int, uint8_t*);
};

template <class T>
RowCodec row_codec(int slots) {
  static constexpr RowCodec kCodecs[] = {{SampleRow<T, 1>::unpack, SampleRow<T, 1>::pack},
                                         {SampleRow<T, 2>::unpack, SampleRow<T, 2>::pack},
                                         {SampleRow<T, 3>::unpack, SampleRow<T, 3>::pack},
                                         {SampleRow<T, 4>::unpack, SampleRow<T, 4>::pack}};
  return kCodecs[slots - 1];
}

inline RowCodec row_codec(const Format& format, int slots) {
  if (format.is_float()) return row_codec<float>(slots);
  return format.depth == 8 ? row_codec<uint8_t>(slots) : row_codec<uint16_t>(slots);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
