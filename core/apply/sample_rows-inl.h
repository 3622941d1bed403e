// Moves rows of interleaved samples to planar floats and back. The floats are code values.
// Highway includes this once for each target.
#if defined(DV_APPLY_SAMPLE_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_SAMPLE_ROWS_INL_H
#undef DV_APPLY_SAMPLE_ROWS_INL_H
#else
#define DV_APPLY_SAMPLE_ROWS_INL_H
#endif

#include <cstring>
#include <type_traits>

#include "apply/dither.h"
#include "frame/format.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The samples at one position within each site of a row: all the reds, say, or all odd luma.
struct Slot {
  HWY_ALIGN float values[kStripSites];
  const uint8_t* thresholds;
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

  static HWY_INLINE void unpack_vector(const T* from, int shift, Slot* slots, int site) {
    hn::Vec<Tag> v[kSlots];
    if constexpr (kSlots == 1) v[0] = hn::LoadU(Tag(), from);
    if constexpr (kSlots == 2) hn::LoadInterleaved2(Tag(), from, v[0], v[1]);
    if constexpr (kSlots == 3) hn::LoadInterleaved3(Tag(), from, v[0], v[1], v[2]);
    if constexpr (kSlots == 4) hn::LoadInterleaved4(Tag(), from, v[0], v[1], v[2], v[3]);
    for (int slot = 0; slot < kSlots; ++slot) {
      if constexpr (std::is_same_v<T, float>) {
        store(v[slot], slots[slot].values + site);
      } else {
        const auto code = hn::ShiftRightSame(hn::PromoteTo(Ints(), v[slot]), shift);
        store(hn::ConvertTo(kFloats, code), slots[slot].values + site);
      }
    }
  }

  static HWY_INLINE void pack_vector(const Slot* slots, int site, int shift, real highest, T* to) {
    hn::Vec<Tag> v[kSlots];
    for (int slot = 0; slot < kSlots; ++slot) {
      const real value = load(slots[slot].values + site);
      if constexpr (std::is_same_v<T, float>) {
        v[slot] = value.lanes;
      } else {
        const auto bytes = hn::LoadU(hn::Rebind<uint8_t, Floats>(), slots[slot].thresholds + site);
        const real threshold = hn::ConvertTo(kFloats, hn::PromoteTo(Ints(), bytes));
        const real raised = min(value + threshold * (1.0 / (1 << kThresholdBits)), highest);
        v[slot] =
            hn::DemoteTo(Tag(), hn::ShiftLeftSame(hn::ConvertTo(Ints(), raised.lanes), shift));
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
