// Moves rows of interleaved samples to planar floats and back. The floats are code values.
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

#include "apply/dither.h"
#include "frame/format.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The samples at one position within each site of a row: all the reds, say, or all odd luma.
struct Slot {
  /// Half a strip keeps all the rows of a group in the first-level cache.
  static constexpr int kSites = kStripSites / 2;

  HWY_ALIGN float values[kSites];
  const float* thresholds;
};

/// A row with kSlots samples of type T to a site.
template <class T, int kSlots>
class SampleRow {
 public:
  static void unpack(const Format& format, const uint8_t* bytes, int samples, Slot* slots) {
    const T* from = reinterpret_cast<const T*>(bytes);
    const int shift = format.shift;
    int site = 0;
    for (; (site + kLanes) * kSlots <= samples; site += kLanes) {
      unpack_vector(from + site * kSlots, shift, slots, site);
    }
    if (const int rest = samples - site * kSlots; rest > 0) {
      T copy[kLanes * kSlots] = {};
      std::memcpy(copy, from + site * kSlots, rest * sizeof(T));
      unpack_vector(copy, shift, slots, site);
    }
  }

  static void pack(const Format& format, const Slot* slots, int samples, uint8_t* bytes) {
    T* to = reinterpret_cast<T*>(bytes);
    const int shift = format.shift;
    const real highest = static_cast<double>((int64_t{1} << format.depth) - 1);
    int site = 0;
    for (; (site + kLanes) * kSlots <= samples; site += kLanes) {
      pack_vector(slots, site, shift, highest, to + site * kSlots);
    }
    if (const int rest = samples - site * kSlots; rest > 0) {
      T copy[kLanes * kSlots];
      pack_vector(slots, site, shift, highest, copy);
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

  template <class Narrow>
  static HWY_INLINE hn::Vec<Ints> widen(Narrow narrow) {
    if constexpr (sizeof(hn::TFromV<Narrow>) == 4) {
      return hn::BitCast(Ints(), narrow);
    } else {
      return hn::PromoteTo(Ints(), narrow);
    }
  }

  static HWY_INLINE void unpack_vector(const T* from, int shift, Slot* slots, int site) {
    if constexpr (kFitsLane) {
      const auto all = widen(hn::LoadU(SiteTag(), reinterpret_cast<const Site*>(from)));
      const auto mask = hn::Set(Ints(), ((1 << kBits) - 1) >> shift);
      for (int slot = 0; slot < kSlots; ++slot) {
        const auto code = hn::And(hn::ShiftRightSame(all, slot * kBits + shift), mask);
        store(hn::ConvertTo(kFloats, code), slots[slot].values + site);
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
        store(v[slot], slots[slot].values + site);
      } else {
        store(hn::ConvertTo(kFloats, hn::ShiftRightSame(widen(v[slot]), shift)),
              slots[slot].values + site);
      }
    }
  }

  static HWY_INLINE hn::Vec<Ints> quantise(const Slot& slot, int site, real highest) {
    const real offset = load(slot.thresholds + site % kDitherPeriod) - 0.5;
    const real code = min(max(load(slot.values + site) + offset, 0.0), highest) + kRounder;
    return hn::And(hn::BitCast(Ints(), code.lanes), hn::Set(Ints(), 0xFFFF));
  }

  static HWY_INLINE void pack_vector(const Slot* slots, int site, int shift, real highest, T* to) {
    if constexpr (kFitsLane) {
      auto all = hn::Zero(Ints());
      for (int slot = 0; slot < kSlots; ++slot) {
        all = hn::Or(all,
                     hn::ShiftLeftSame(quantise(slots[slot], site, highest), slot * kBits + shift));
      }
      if constexpr (kSiteBytes == 4) {
        hn::StoreU(hn::BitCast(SiteTag(), all), SiteTag(), reinterpret_cast<Site*>(to));
      } else {
        hn::StoreU(hn::DemoteTo(SiteTag(), all), SiteTag(), reinterpret_cast<Site*>(to));
      }
      return;
    }
    hn::Vec<Tag> v[kSlots];
    for (int slot = 0; slot < kSlots; ++slot) {
      if constexpr (std::is_same_v<T, float>) {
        v[slot] = load(slots[slot].values + site).lanes;
      } else {
        v[slot] =
            hn::DemoteTo(Tag(), hn::ShiftLeftSame(quantise(slots[slot], site, highest), shift));
      }
    }
    if constexpr (kSlots == 1) hn::StoreU(v[0], Tag(), to);
    if constexpr (kSlots == 2) hn::StoreInterleaved2(v[0], v[1], Tag(), to);
    if constexpr (kSlots == 3) hn::StoreInterleaved3(v[0], v[1], v[2], Tag(), to);
    if constexpr (kSlots == 4) hn::StoreInterleaved4(v[0], v[1], v[2], v[3], Tag(), to);
  }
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
