// Moves rows of interleaved samples to planar floats and back. The floats are signals: 0 at
// black or neutral, and 1 at white.
// Highway includes this once for each target.
#if defined(DV_APPLY_FLOAT_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_FLOAT_ROWS_INL_H
#undef DV_APPLY_FLOAT_ROWS_INL_H
#else
#define DV_APPLY_FLOAT_ROWS_INL_H
#endif

#include <hwy/cache_control.h>

#include <cstring>
#include <type_traits>

#include "core/apply/dither.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The samples at one position within each site of a row: all the reds, say, or all odd luma.
struct Slot {
  /// Few enough to keep the rows of a group in the first-level cache. At 512, a store to one slot
  /// would stall the next loads from another, which lie a page away.
  static constexpr int kCapacity = 640;

  alignas(64) float values[kCapacity];
  const float* thresholds = dv::thresholds<float>(false, Comb::kAll, 0, 0);
  Levels levels{0, 1};  ///< These leave the code values of alpha as they are.
};

/// A row with kSlots samples of type T to a site, kStep sites at a time.
template <class T, int kSlots>
class FloatRow {
  /// Integers are shuffled two vectors at a time, which costs no more than one.
  static constexpr int kParts = HWY_TARGET != HWY_SCALAR && std::is_integral_v<T> ? 2 : 1;
  using Part = hn::Rebind<T, Floats>;
  using Samples = std::conditional_t<kParts == 2, hn::Twice<Part>, Part>;
  using Words = hn::Rebind<uint16_t, Samples>;
  using Ints = hn::RebindToSigned<Floats>;

 public:
  static constexpr int kStep = kParts * kLanes;

  HWY_INLINE FloatRow(const Format& format, const Slot* slots)
      : highest_(format.full_scale()), shift_(format.shift) {
    for (int slot = 0; slot < kSlots; ++slot) {
      const auto [zero, span] = slots[slot].levels;
      levels_[slot].zero = zero;
      levels_[slot].span = span;
      levels_[slot].per_span = 1 / span;
      for (int i = 0; i < kPeriod; i += kLanes) {
        store(load(slots[slot].thresholds + i) + (zero - 0.5), levels_[slot].offsets + i);
      }
    }
  }

  HWY_INLINE void unpack(const T* from, Slot* slots, int site) const {
    hn::Vec<Samples> v[kSlots];
    if constexpr (kSlots == 1) v[0] = hn::LoadU(Samples(), from);
    if constexpr (kSlots == 2) hn::LoadInterleaved2(Samples(), from, v[0], v[1]);
    if constexpr (kSlots == 3) hn::LoadInterleaved3(Samples(), from, v[0], v[1], v[2]);
    if constexpr (kSlots == 4) hn::LoadInterleaved4(Samples(), from, v[0], v[1], v[2], v[3]);
    for (int slot = 0; slot < kSlots; ++slot) {
      // It subtracts first, so that black and neutral come out as exactly zero.
      const auto put = [&](int part, real code) HWY_ATTR {
        store((code - levels_[slot].zero) * levels_[slot].per_span,
              slots[slot].values + site + part * kLanes);
      };
      if constexpr (std::is_same_v<T, float>) {
        put(0, v[slot]);
      } else {
        const auto codes = sizeof(T) == 1 ? v[slot] : hn::ShiftRightSame(v[slot], shift_);
        const auto widen = [](auto part) HWY_ATTR {
          return hn::ConvertTo(kFloats, hn::PromoteTo(Ints(), part));
        };
#if HWY_TARGET == HWY_SCALAR
        put(0, widen(codes));
#else
        put(0, widen(hn::LowerHalf(Part(), codes)));
        put(1, widen(hn::UpperHalf(Part(), codes)));
#endif
      }
    }
  }

  HWY_INLINE void pack(const Slot* slots, int site, T* to) const {
    const auto v = [&](int slot) HWY_ATTR {
      const float* values = slots[slot].values + site;
      if constexpr (std::is_same_v<T, float>) {
        return (load(values) * levels_[slot].span + levels_[slot].zero).lanes;
      } else {
        const auto code = [&](int part) HWY_ATTR {  // In the low word of each lane.
          const int phase = kLanes < kPeriod ? (site + part * kLanes) % kPeriod : 0;
          const real offset = load(levels_[slot].offsets + phase);
          const real exact = load(values + part * kLanes) * levels_[slot].span + offset;
          return (min(max(exact, 0.0), highest_) + kRounder).lanes;
        };
#if HWY_TARGET == HWY_SCALAR
        const auto words =
            hn::TruncateTo(Words(), hn::BitCast(hn::RebindToUnsigned<Floats>(), code(0)));
#else
        const auto words =
            hn::ConcatEven(Words(), hn::BitCast(Words(), code(1)), hn::BitCast(Words(), code(0)));
#endif
        if constexpr (sizeof(T) == 1) {
          return hn::TruncateTo(Samples(), words);
        } else {
          return hn::ShiftLeftSame(words, shift_);
        }
      }
    };
    if constexpr (kSlots == 1) hn::StoreU(v(0), Samples(), to);
    if constexpr (kSlots == 2) hn::StoreInterleaved2(v(0), v(1), Samples(), to);
    if constexpr (kSlots == 3) hn::StoreInterleaved3(v(0), v(1), v(2), Samples(), to);
    if constexpr (kSlots == 4) hn::StoreInterleaved4(v(0), v(1), v(2), v(3), Samples(), to);
  }

 private:
  static constexpr int kPeriod = std::max(kDitherPeriod, kLanes);

  struct SlotLevels {
    float zero, span, per_span;
    float offsets[kPeriod];  ///< `zero`, and the dither for rounding to the nearest code.
  };

  SlotLevels levels_[kSlots];
  real highest_;
  int shift_;
};

/// A strip's rows are too short for the processor to see the pattern in time.
template <int kCount, class T>
HWY_INLINE void prefetch(const T* samples, ptrdiff_t ahead) {
  constexpr size_t kCacheLine = 64;
  for (size_t at = 0; at < kCount * sizeof(T); at += kCacheLine) {
    hwy::Prefetch(reinterpret_cast<const uint8_t*>(samples) + at + ahead);
  }
}

// The next row lies `ahead` bytes on. The last sites go through a copy, since no byte past the row
// may be touched.

template <class T, int kSlots>
void unpack_row(const Format& format, const uint8_t* bytes, ptrdiff_t ahead, int samples,
                Slot* slots) {
  using Row = FloatRow<T, kSlots>;
  constexpr int kAtOnce = Row::kStep * kSlots;
  const auto* from = reinterpret_cast<const T*>(bytes);
  const Row row(format, slots);
  int site = 0;
  for (; samples >= kAtOnce; samples -= kAtOnce, from += kAtOnce, site += Row::kStep) {
    prefetch<kAtOnce>(from, ahead);
    row.unpack(from, slots, site);
  }
  if (samples <= 0) return;
  T copy[kAtOnce] = {};
  std::memcpy(copy, from, samples * sizeof(T));
  row.unpack(copy, slots, site);
}

template <class T, int kSlots>
void pack_row(const Format& format, const Slot* slots, int samples, uint8_t* bytes,
              ptrdiff_t ahead) {
  using Row = FloatRow<T, kSlots>;
  constexpr int kAtOnce = Row::kStep * kSlots;
  auto* to = reinterpret_cast<T*>(bytes);
  const Row row(format, slots);
  int site = 0;
  for (; samples >= kAtOnce; samples -= kAtOnce, to += kAtOnce, site += Row::kStep) {
    prefetch<kAtOnce>(to, ahead);
    row.pack(slots, site, to);
  }
  if (samples <= 0) return;
  T copy[kAtOnce];
  row.pack(slots, site, copy);
  std::memcpy(to, copy, samples * sizeof(T));
}

struct RowCodec {
  /// For rows with so many `slots` to a site.
  static RowCodec of(const Format& format, int slots) {
    return format.is_float()   ? of<float>(slots)
           : format.depth == 8 ? of<uint8_t>(slots)
                               : of<uint16_t>(slots);
  }

  void (*unpack)(const Format&, const uint8_t*, ptrdiff_t ahead, int samples, Slot*);
  void (*pack)(const Format&, const Slot*, int samples, uint8_t*, ptrdiff_t ahead);

 private:
  template <class T>
  static RowCodec of(int slots) {
    static constexpr RowCodec kCodecs[] = {{unpack_row<T, 1>, pack_row<T, 1>},
                                           {unpack_row<T, 2>, pack_row<T, 2>},
                                           {unpack_row<T, 3>, pack_row<T, 3>},
                                           {unpack_row<T, 4>, pack_row<T, 4>}};
    return kCodecs[slots - 1];
  }
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
