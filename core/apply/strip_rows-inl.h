// Takes a strip's rows apart into planar floats and puts them back. Highway includes this once for
// each target.
#if defined(DV_APPLY_STRIP_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_STRIP_ROWS_INL_H
#undef DV_APPLY_STRIP_ROWS_INL_H
#else
#define DV_APPLY_STRIP_ROWS_INL_H
#endif

#include <array>

#include "core/apply/float_rows-inl.h"
#include "core/apply/region.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Holds one group at a time: the rows that share chroma.
class StripRows {
 public:
  explicit StripRows(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        group_((region.top >> layout_.shift_y) - 1) {
    Slot* next = slots_;
    for (int index = 0; index < region.format.components(); ++index) {
      const Component& component = layout_.components[index];
      Plane& plane = planes_[component.plane];
      if (plane.slots == nullptr) {
        plane.count = component.step * (index == 0 ? phases_ : 1);
        plane.codec = RowCodec::of(region.format, plane.count);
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
    if (group_ << layout_.shift_y >= region_.bottom) return false;
    ys_ = region_.rows_of(group_, 1 << layout_.shift_y);

    for (int plane = 1; plane < layout_.planes; ++plane) unpack(plane, 0, group_);
    for (int row = 0; row < rows(); ++row) {
      unpack(0, row, y(row));
      if (region_.right % phases_ == 1) {  // An odd width: the last pixel stands in for its twin.
        luma(row, 1)->values[region_.sites() - 1] = luma(row, 0)->values[region_.sites() - 1];
      }
    }
    return true;
  }

  void pack() {
    for (int row = 0; row < rows(); ++row) pack(0, row, y(row));
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, 0, group_);
  }

  /// Each site has a pixel for each row and phase.
  int rows() const { return ys_[0] == ys_[1] ? 1 : 2; }
  int phases() const { return phases_; }
  int y(int row) const { return ys_[row]; }
  /// Luma, grey or red.
  float* first(int row, int phase) const { return luma(row, phase)->values; }
  /// Chroma, or green and blue.
  float* component(int index) const { return components_[index]->values; }

 private:
  struct Plane {
    Slot* slots = nullptr;
    int count = 0;  ///< In a row.
    RowCodec codec{};
  };

  Slot* luma(int row, int phase) const {
    return components_[0] + (row * phases_ + phase) * layout_.components[0].step;
  }

  void unpack(int index, int row, int y) {
    const Plane& plane = planes_[index];
    plane.codec.unpack(region_.format, row_of(region_.in, index, y) + offsets_[index],
                       to_next_group(region_.in, index), samples_[index],
                       plane.slots + row * plane.count);
  }

  void pack(int index, int row, int y) {
    const Plane& plane = planes_[index];
    Slot* slots = plane.slots + row * plane.count;
    for (Slot* slot = slots; slot < slots + plane.count; ++slot) {
      Comb comb = Comb::kAll;
      if (phases_ == 2 && slot == luma(row, 0)) comb = Comb::kEven;
      if (phases_ == 2 && slot == luma(row, 1)) comb = Comb::kOdd;
      slot->thresholds =
          thresholds<float>(region_.treatment.dither, comb, region_.left >> layout_.shift_x, y);
    }
    plane.codec.pack(region_.format, slots, samples_[index],
                     row_of(region_.out, index, y) + offsets_[index],
                     to_next_group(region_.out, index));
  }

  ptrdiff_t to_next_group(const devignette_frame& frame, int plane) const {
    return frame.strides[plane] * (plane == 0 ? 1 << layout_.shift_y : 1);
  }

  const Region& region_;
  const Layout& layout_;
  int phases_;
  std::array<int, 3> samples_{region_.samples(0), region_.samples(1), region_.samples(2)};
  std::array<int, 3> offsets_{region_.offset(0), region_.offset(1), region_.offset(2)};
  int group_;
  std::array<int, 2> ys_{};

  Plane planes_[3];
  Slot* components_[3] = {};
  Slot slots_[6];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
