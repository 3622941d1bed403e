// Takes a strip's rows apart into planar slots and puts them back, for the paths that work on whole
// pixels. Highway includes this once for each target.
#if defined(DV_APPLY_STRIP_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_STRIP_ROWS_INL_H
#undef DV_APPLY_STRIP_ROWS_INL_H
#else
#define DV_APPLY_STRIP_ROWS_INL_H
#endif

#include <array>
#include <cstring>
#include <type_traits>

#include "core/apply/dither.h"
#include "core/apply/lookahead.h"
#include "core/apply/region.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The samples at one position within each site of a row: all the reds, say, or all odd luma.
/// A Coding names their type, that of their thresholds, their number, and their codec().
template <class Coding>
struct Slot {
  alignas(64) typename Coding::Value values[Coding::kCapacity];
  const typename Coding::Threshold* thresholds =
      dv::thresholds<typename Coding::Threshold>(false, Comb::kAll, 0, 0);
  Levels levels{0, 1};  ///< These leave the code values of alpha as they are.
};

template <class Coding>
struct RowCodec {
  void (*unpack)(const Format&, const uint8_t*, int samples, Slot<Coding>*);
  void (*pack)(const Format&, const Slot<Coding>*, int samples, uint8_t*);
};

/// Reads and writes sites of kSlots samples, a vector of `Tag` for each slot and part.
template <class Tag, int kSlots>
struct Interleaving {
  using Sample = hn::TFromD<Tag>;

  /// Narrow samples are shuffled two vectors at a time, which costs no more than one.
  static constexpr int kParts =
      HWY_TARGET != HWY_SCALAR && kSlots >= 3 && hn::MaxLanes(Tag()) * sizeof(Sample) < 4 * kLanes
          ? 2
          : 1;
  using Wide = std::conditional_t<kParts == 2, hn::Twice<Tag>, Tag>;

  /// Calls put(slot, part, samples).
  template <class Put>
  static HWY_INLINE void read(const Sample* from, Put put) {
    hn::Vec<Wide> v[kSlots];
    if constexpr (kSlots == 1) v[0] = hn::LoadU(Wide(), from);
    if constexpr (kSlots == 2) hn::LoadInterleaved2(Wide(), from, v[0], v[1]);
    if constexpr (kSlots == 3) hn::LoadInterleaved3(Wide(), from, v[0], v[1], v[2]);
    if constexpr (kSlots == 4) hn::LoadInterleaved4(Wide(), from, v[0], v[1], v[2], v[3]);
    for (int slot = 0; slot < kSlots; ++slot) {
      if constexpr (kParts == 1) put(slot, 0, v[slot]);
#if HWY_TARGET != HWY_SCALAR
      if constexpr (kParts == 2) {
        put(slot, 0, hn::LowerHalf(Tag(), v[slot]));
        put(slot, 1, hn::UpperHalf(Tag(), v[slot]));
      }
#endif
    }
  }

  /// Calls get(slot, part).
  template <class Get>
  static HWY_INLINE void write(Sample* to, Get get) {
    const auto v = [&](int slot) HWY_ATTR {
      if constexpr (kParts == 1) return get(slot, 0);
#if HWY_TARGET != HWY_SCALAR
      if constexpr (kParts == 2) return hn::Combine(Wide(), get(slot, 1), get(slot, 0));
#endif
    };
    if constexpr (kSlots == 1) hn::StoreU(v(0), Wide(), to);
    if constexpr (kSlots == 2) hn::StoreInterleaved2(v(0), v(1), Wide(), to);
    if constexpr (kSlots == 3) hn::StoreInterleaved3(v(0), v(1), v(2), Wide(), to);
    if constexpr (kSlots == 4) hn::StoreInterleaved4(v(0), v(1), v(2), v(3), Wide(), to);
  }
};

// A Row converts kStep sites at a time. The last go through a copy, since no byte past the row may
// be touched.

template <class Coding, class Row>
void unpack_row(const Format& format, const uint8_t* bytes, int samples, Slot<Coding>* slots) {
  using Sample = typename Row::Sample;
  constexpr int kAtOnce = Row::kStep * Row::kSiteSamples;
  const auto* from = reinterpret_cast<const Sample*>(bytes);
  const Row row(format, slots);
  int site = 0;
  for (; samples >= kAtOnce; samples -= kAtOnce, from += kAtOnce, site += Row::kStep) {
    row.unpack(from, slots, site);
  }
  if (samples <= 0) return;
  Sample copy[kAtOnce] = {};
  std::memcpy(copy, from, samples * sizeof(Sample));
  row.unpack(copy, slots, site);
}

template <class Coding, class Row>
void pack_row(const Format& format, const Slot<Coding>* slots, int samples, uint8_t* bytes) {
  using Sample = typename Row::Sample;
  constexpr int kAtOnce = Row::kStep * Row::kSiteSamples;
  auto* to = reinterpret_cast<Sample*>(bytes);
  const Row row(format, slots);
  int site = 0;
  for (; samples >= kAtOnce; samples -= kAtOnce, to += kAtOnce, site += Row::kStep) {
    row.pack(slots, site, to);
  }
  if (samples <= 0) return;
  Sample copy[kAtOnce];
  row.pack(slots, site, copy);
  std::memcpy(to, copy, samples * sizeof(Sample));
}

template <class Coding, template <class, int> class Row, class T>
RowCodec<Coding> row_codec(int slots) {
  static constexpr RowCodec<Coding> kCodecs[] = {
      {unpack_row<Coding, Row<T, 1>>, pack_row<Coding, Row<T, 1>>},
      {unpack_row<Coding, Row<T, 2>>, pack_row<Coding, Row<T, 2>>},
      {unpack_row<Coding, Row<T, 3>>, pack_row<Coding, Row<T, 3>>},
      {unpack_row<Coding, Row<T, 4>>, pack_row<Coding, Row<T, 4>>}};
  return kCodecs[slots - 1];
}

/// Holds one group at a time: the rows that share chroma.
template <class Coding>
class StripRows {
 public:
  using Value = typename Coding::Value;

  explicit StripRows(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        group_((region.top >> layout_.shift_y) - 1) {
    Slot<Coding>* next = slots_;
    for (int index = 0; index < region.format.components(); ++index) {
      const Component& component = layout_.components[index];
      Plane& plane = planes_[component.plane];
      if (plane.slots == nullptr) {
        plane.count = component.step * (index == 0 ? phases_ : 1);
        plane.codec = Coding::codec(region.format, plane.count);
        plane.slots = next;
        next += plane.count << (index == 0 ? layout_.shift_y : 0);
      }
      components_[index] = plane.slots + component.offset;
      components_[index]->levels = region.format.levels(index);
    }
    for (int row = 0; row <= layout_.shift_y; ++row) {
      for (int phase = 0; phase < phases_; ++phase) luma(row, phase)->levels = region.format.luma;
    }
  }

  /// Unpacks the next group, if there is one.
  bool unpack_next() {
    ++group_;
    first_y_ = group_ << layout_.shift_y;
    if (first_y_ >= region_.bottom) return false;
    // Interlaced chroma rows alternate between the fields, as luma rows do.
    const bool woven =
        layout_.shift_y == 1 && region_.format.interlaced && (group_ | 1) * 2 < region_.bottom;
    pitch_ = woven ? 2 : 1;
    if (woven) first_y_ -= group_ % 2;
    rows_ = layout_.shift_y == 1 && first_y_ + pitch_ < region_.bottom ? 2 : 1;

    look_ahead_to(group_ + 1);
    for (int plane = 1; plane < layout_.planes; ++plane) unpack(plane, 0, group_);
    for (int row = 0; row < rows_; ++row) {
      unpack(0, row, y(row));
      if (region_.right % phases_ == 1) {  // An odd width: the last pixel stands in for its twin.
        luma(row, 1)->values[region_.sites() - 1] = luma(row, 0)->values[region_.sites() - 1];
      }
    }
    return true;
  }

  void pack() {
    for (int row = 0; row < rows_; ++row) pack(0, row, y(row));
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, 0, group_);
  }

  /// Each site has a pixel for each row and phase.
  int rows() const { return rows_; }
  int phases() const { return phases_; }
  int y(int row) const { return first_y_ + row * pitch_; }
  /// Luma, grey or red.
  Value* first(int row, int phase) const { return luma(row, phase)->values; }
  /// Chroma, or green and blue.
  Value* component(int index) const { return components_[index]->values; }

  Lookahead& lookahead() { return lookahead_; }

 private:
  struct Plane {
    Slot<Coding>* slots = nullptr;
    int count = 0;  ///< In a row.
    RowCodec<Coding> codec{};
  };

  Slot<Coding>* luma(int row, int phase) const {
    return components_[0] + (row * phases_ + phase) * layout_.components[0].step;
  }

  void unpack(int index, int row, int y) {
    const Plane& plane = planes_[index];
    plane.codec.unpack(region_.format, row_of(region_.in, index, y) + offsets_[index],
                       samples_[index], plane.slots + row * plane.count);
  }

  void pack(int index, int row, int y) {
    const Plane& plane = planes_[index];
    Slot<Coding>* slots = plane.slots + row * plane.count;
    for (Slot<Coding>* slot = slots; slot < slots + plane.count; ++slot) {
      Comb comb = Comb::kAll;
      if (phases_ == 2 && slot == luma(row, 0)) comb = Comb::kEven;
      if (phases_ == 2 && slot == luma(row, 1)) comb = Comb::kOdd;
      slot->thresholds = thresholds<typename Coding::Threshold>(region_.treatment.dither, comb,
                                                                region_.left >> layout_.shift_x, y);
    }
    plane.codec.pack(region_.format, slots, samples_[index],
                     row_of(region_.out, index, y) + offsets_[index]);
  }

  void look_ahead_to(int group) {
    lookahead_.clear();
    const int y = group << layout_.shift_y;
    if (y + layout_.shift_y >= region_.bottom) return;
    for (const devignette_frame* frame : {&region_.out, &region_.in}) {
      for (int plane = 0; plane < layout_.planes; ++plane) {
        const int bytes = samples_[plane] * region_.format.sample_bytes();
        const uint8_t* row = row_of(*frame, plane, plane == 0 ? y : group) + offsets_[plane];
        lookahead_.add(row, bytes);
        if (plane == 0 && layout_.shift_y == 1) lookahead_.add(row + frame->strides[0], bytes);
      }
      if (region_.in.planes[0] == region_.out.planes[0]) break;
    }
  }

  const Region& region_;
  const Layout& layout_;
  int phases_;
  std::array<int, 3> samples_{region_.samples(0), region_.samples(1), region_.samples(2)};
  std::array<int, 3> offsets_{region_.offset(0), region_.offset(1), region_.offset(2)};
  int group_;
  int first_y_ = 0;
  int pitch_ = 1;
  int rows_ = 0;
  Lookahead lookahead_;

  Plane planes_[3];
  Slot<Coding>* components_[3] = {};
  Slot<Coding> slots_[6];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
