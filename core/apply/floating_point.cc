// The general path: unpack the rows that share chroma, run the kernel on each pixel, pack.
// A subsampled pixel takes the chroma of its site, and the site gets the mean of the results.
#include <algorithm>

#include "apply/lookahead.h"
#include "apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apply/floating_point.cc"
#include <hwy/foreach_target.h>

#include "apply/gain_band-inl.h"
#include "apply/row_shader-inl.h"
#include "apply/sample_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

/// Between code values and signals.
struct Coding {
  HWY_INLINE explicit Coding(Levels levels)
      : zero(levels.zero), span(levels.span), per_span(1 / levels.span) {}
  /// Subtracts first, so that black and neutral come out as exactly zero.
  HWY_INLINE real read(const float* from) const { return (load(from) - zero) * per_span; }
  HWY_INLINE void write(real signal, float* to) const { store(signal * span + zero, to); }
  real zero, span, per_span;
};

class StripShader {
 public:
  explicit StripShader(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        shader_(region),
        bands_{band(0), band(1), band(2), band(GainTable::kLook)} {
    Slot* next = slots_;
    for (int index = 0; index < region.format.components(); ++index) {
      const Component& component = layout_.components[index];
      Plane& plane = planes_[component.plane];
      if (plane.slots == nullptr) {
        plane.count = component.step * (index == 0 ? phases_ : 1);
        plane.codec = row_codec(region.format, plane.count);
        plane.slots = next;
        next += plane.count;
      }
      components_[index] = plane.slots + component.offset;
    }
  }

  void run() {
    if (layout_.shift_y == 0) {
      for (int y = region_.top; y < region_.bottom; ++y) shade_group(y, y, 1);
      return;
    }
    // Interlaced chroma rows alternate between the fields, as luma rows do.
    for (int row = region_.top / 2; row < (region_.bottom + 1) / 2; ++row) {
      const bool woven = region_.format.interlaced && (row | 1) * 2 < region_.bottom;
      shade_group(row, woven ? 2 * row - row % 2 : 2 * row, woven ? 2 : 1);
    }
  }

 private:
  struct Plane {
    Slot* slots = nullptr;
    int count = 0;
    RowCodec codec{};
  };

  using Band = GainBand<Slot::kSites>;

  Band band(int layer) const {
    return {region_.table, layer, region_.left, region_.sites(), phases_, phases_};
  }

  void unpack(int index, int y) {
    const Plane& plane = planes_[index];
    plane.codec.unpack(region_.format, row_of(region_.in, index, y) + region_.offset(index),
                       region_.samples(index), plane.slots);
  }

  void pack(int index, int y) {
    const Plane& plane = planes_[index];
    const int site = region_.left / phases_;
    for (int slot = 0; slot < plane.count; ++slot) {
      Comb comb = Comb::kAll;
      if (phases_ == 2 && plane.slots + slot == luma(0)) comb = Comb::kEven;
      if (phases_ == 2 && plane.slots + slot == luma(1)) comb = Comb::kOdd;
      plane.slots[slot].thresholds = thresholds<float>(region_.treatment.dither, comb, site, y);
    }
    plane.codec.pack(region_.format, plane.slots, region_.samples(index),
                     row_of(region_.out, index, y) + region_.offset(index));
  }

  Slot* luma(int phase) const { return components_[0] + phase * layout_.components[0].step; }

  void look_ahead_to(int chroma_row) {
    lookahead_.clear();
    const int y = chroma_row << layout_.shift_y;
    if (y + layout_.shift_y >= region_.bottom) return;
    for (const devignette_frame* frame : {&region_.out, &region_.in}) {
      for (int plane = 0; plane < layout_.planes; ++plane) {
        const int bytes = region_.samples(plane) * region_.format.sample_bytes();
        const uint8_t* row =
            row_of(*frame, plane, plane == 0 ? y : chroma_row) + region_.offset(plane);
        lookahead_.add(row, bytes);
        if (plane == 0 && layout_.shift_y == 1) lookahead_.add(row + frame->strides[0], bytes);
      }
      if (region_.in.planes[0] == region_.out.planes[0]) break;
    }
  }

  /// Corrects row `chroma_row` of the later planes, and the rows of the first that go with it.
  void shade_group(int chroma_row, int first_y, int pitch) {
    look_ahead_to(chroma_row + 1);
    for (int plane = 1; plane < layout_.planes; ++plane) unpack(plane, chroma_row);
    const int rows = layout_.shift_y == 1 && first_y + pitch < region_.bottom ? 2 : 1;
    for (int row = 0; row < rows; ++row) {
      const int y = first_y + row * pitch;
      unpack(0, y);
      if (region_.right % phases_ == 1) {  // An odd width: the last pixel stands in for its twin.
        luma(1)->values[region_.sites() - 1] = luma(0)->values[region_.sites() - 1];
      }
      for (int phase = 0; phase < phases_; ++phase) shade(y, phase, row == 0 && phase == 0);
      if (layout_.model == ColorModel::kYuv && row == rows - 1) settle_chroma(rows);
      pack(0, y);
    }
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, chroma_row);
  }

  /// `first` if these are the first pixels of their sites.
  void shade(int y, int phase, bool first) {
    GainRow gains[4];
    for (int layer = 0; layer < 4; ++layer) {
      const bool own =
          layer == GainTable::kLook ? region_.table.has_look() : region_.table.is_tinted();
      Band& band = bands_[own ? layer : 0];
      band.seek(y);
      gains[layer] = {band.top(phase), band.bottom(phase), band.position(y)};
    }
    lookahead_.fetch_some();
    if (layout_.model == ColorModel::kYuv) {
      read_yuv(luma(phase)->values);
      lookahead_.fetch_some();
      shader_.shade(gains);
      lookahead_.fetch_some();
      write_yuv(luma(phase)->values, first);
      return;
    }
    const Coding coding(region_.format.luma);
    const int sites = region_.sites();
    for (int c = 0; c < region_.format.components(); ++c) {
      const float* from = components_[c]->values;
      for (int i = 0; i < sites; i += kLanes) store(coding.read(from + i), shader_.codes[c] + i);
      lookahead_.fetch_some();
    }
    shader_.shade(gains);
    for (int c = 0; c < region_.format.components(); ++c) {
      float* to = components_[c]->values;
      for (int i = 0; i < sites; i += kLanes) coding.write(load(shader_.codes[c] + i), to + i);
    }
  }

  HWY_NOINLINE void read_yuv(const float* y) {
    const Coding luma(region_.format.luma);
    const Coding chroma(region_.format.chroma);
    const real kr = region_.format.kr;
    const real kb = region_.format.kb;
    const float* u = components_[1]->values;
    const float* v = components_[2]->values;
    for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
      const vec3 rgb =
          dv_ycc_to_rgb({luma.read(y + i), chroma.read(u + i), chroma.read(v + i)}, kr, kb);
      store(rgb.x, shader_.codes[0] + i);
      store(rgb.y, shader_.codes[1] + i);
      store(rgb.z, shader_.codes[2] + i);
    }
  }

  /// Writes luma, and adds chroma to the sums.
  HWY_NOINLINE void write_yuv(float* y, bool first) {
    const Coding luma(region_.format.luma);
    const real kr = region_.format.kr;
    const real kb = region_.format.kb;
    const auto& [r, g, b] = shader_.codes;
    for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
      const vec3 ycc = dv_rgb_to_ycc({load(r + i), load(g + i), load(b + i)}, kr, kb);
      luma.write(ycc.x, y + i);
      store(first ? ycc.y : ycc.y + load(sums_[0] + i), sums_[0] + i);
      store(first ? ycc.z : ycc.z + load(sums_[1] + i), sums_[1] + i);
    }
  }

  void settle_chroma(int rows) {
    const Coding chroma(region_.format.chroma);
    const real share = 1.0 / (rows * phases_);
    for (int index = 0; index < 2; ++index) {
      float* values = components_[index + 1]->values;
      for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
        chroma.write(load(sums_[index] + i) * share, values + i);
      }
    }
  }

  const Region& region_;
  const Layout& layout_;
  int phases_;
  RowShader<Slot::kSites> shader_;
  Band bands_[4];
  Lookahead lookahead_;
  Plane planes_[3];
  Slot* components_[3] = {};
  Slot slots_[4];
  HWY_ALIGN float sums_[2][Slot::kSites];
};

}  // namespace

void shade_region(const Region& region) {
  const int width = Slot::kSites << region.format.layout.shift_x;
  for (Region part = region; part.left < region.right; part.left += width) {
    part.right = std::min(part.left + width, region.right);
    StripShader(part).run();
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(shade_region);

void apply_floating_point(const Region& region) { HWY_DYNAMIC_DISPATCH(shade_region)(region); }

}  // namespace dv
#endif
