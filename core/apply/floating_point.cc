// The general path: unpack the rows that share chroma, run the kernel on each pixel, pack.
// A subsampled pixel takes the chroma of its site, and the site gets the mean of the results.
#include <algorithm>
#include <limits>

#include "apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apply/floating_point.cc"
#include <hwy/foreach_target.h>

#include "apply/gain_band-inl.h"
#include "apply/sample_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

/// The kernel with its uniform arguments, between code values and signals.
class Shader {
 public:
  HWY_INLINE explicit Shader(const Region& region)
      : treatment_(region.treatment),
        luma_(region.format.luma),
        chroma_(region.format.chroma),
        // Floats have room above white, so nothing need be lost.
        white_(region.format.is_float() ? std::numeric_limits<float>::max() : 1.0F) {}

  HWY_INLINE vec3 operator()(const vec3& rgb, real gain) const {
    if (treatment_.show_gain) {
      const real grey = dv_gain_picture(gain);
      return {grey, grey, grey};
    }
    return dv_correct(rgb, gain, static_cast<int>(treatment_.transfer), treatment_.soft, white_);
  }

  HWY_INLINE real read_luma(const float* from) const { return read(from, luma_); }
  HWY_INLINE real read_chroma(const float* from) const { return read(from, chroma_); }
  HWY_INLINE void write_luma(real signal, float* to) const { write(signal, luma_, to); }
  HWY_INLINE void write_chroma(real signal, float* to) const { write(signal, chroma_, to); }

 private:
  static HWY_INLINE real read(const float* from, Levels levels) {
    return (load(from) - levels.zero) * (1 / levels.span);
  }
  static HWY_INLINE void write(real signal, Levels levels, float* to) {
    store(signal * levels.span + levels.zero, to);
  }

  Treatment treatment_;
  Levels luma_, chroma_;
  real white_;
};

/// The gain along one phase of one row.
struct GainRow {
  HWY_INLINE real at(int site) const {
    const real start = load(top + site);
    return start + (load(bottom + site) - start) * position;
  }
  const float* top;
  const float* bottom;
  float position;
};

class StripShader {
 public:
  explicit StripShader(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        band_(region.table, region.left, region.sites(), phases_, phases_) {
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
      plane.slots[slot].thresholds = thresholds(region_.treatment.dither, comb, site, y);
    }
    plane.codec.pack(region_.format, plane.slots, region_.samples(index),
                     row_of(region_.out, index, y) + region_.offset(index));
  }

  Slot* luma(int phase) const { return components_[0] + phase * layout_.components[0].step; }

  /// Corrects row `chroma_row` of the later planes, and the rows of the first that go with it.
  void shade_group(int chroma_row, int first_y, int pitch) {
    for (int plane = 1; plane < layout_.planes; ++plane) unpack(plane, chroma_row);
    const int rows = layout_.shift_y == 1 && first_y + pitch < region_.bottom ? 2 : 1;
    for (int row = 0; row < rows; ++row) {
      const int y = first_y + row * pitch;
      unpack(0, y);
      if (region_.right % phases_ == 1) {  // An odd width: the last pixel stands in for its twin.
        luma(1)->values[region_.sites() - 1] = luma(0)->values[region_.sites() - 1];
      }
      band_.seek(y);
      for (int phase = 0; phase < phases_; ++phase) {
        const GainRow gains{band_.top(phase), band_.bottom(phase), band_.position(y)};
        if (layout_.model == ColorModel::kRgb) shade_rgb(gains);
        if (layout_.model == ColorModel::kGray) shade_gray(gains);
        if (layout_.model == ColorModel::kYuv) shade_yuv(gains, phase, row == 0 && phase == 0);
      }
      if (layout_.model == ColorModel::kYuv && row == rows - 1) settle_chroma(rows);
      pack(0, y);
    }
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, chroma_row);
  }

  HWY_NOINLINE void shade_gray(GainRow gains) {
    const Shader shader(region_);
    float* values = components_[0]->values;
    for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
      const real grey = shader.read_luma(values + i);
      shader.write_luma(shader({grey, grey, grey}, gains.at(i)).x, values + i);
    }
  }

  HWY_NOINLINE void shade_rgb(GainRow gains) {
    const Shader shader(region_);
    float* r = components_[0]->values;
    float* g = components_[1]->values;
    float* b = components_[2]->values;
    for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
      const vec3 in(shader.read_luma(r + i), shader.read_luma(g + i), shader.read_luma(b + i));
      const vec3 out = shader(in, gains.at(i));
      shader.write_luma(out.x, r + i);
      shader.write_luma(out.y, g + i);
      shader.write_luma(out.z, b + i);
    }
  }

  /// Writes the luma of one pixel in each site, and adds its chroma to the sums.
  HWY_NOINLINE void shade_yuv(GainRow gains, int phase, bool first) {
    const Shader shader(region_);
    const real kr = region_.format.kr;
    const real kb = region_.format.kb;
    float* y = luma(phase)->values;
    const float* u = components_[1]->values;
    const float* v = components_[2]->values;
    for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
      const vec3 in(shader.read_luma(y + i), shader.read_chroma(u + i), shader.read_chroma(v + i));
      const vec3 out = dv_rgb_to_ycc(shader(dv_ycc_to_rgb(in, kr, kb), gains.at(i)), kr, kb);
      shader.write_luma(out.x, y + i);
      store(first ? out.y : out.y + load(sums_[0] + i), sums_[0] + i);
      store(first ? out.z : out.z + load(sums_[1] + i), sums_[1] + i);
    }
  }

  void settle_chroma(int rows) {
    const Shader shader(region_);
    const real share = 1.0 / (rows * phases_);
    for (int index = 0; index < 2; ++index) {
      float* values = components_[index + 1]->values;
      for (int i = 0, sites = region_.sites(); i < sites; i += kLanes) {
        shader.write_chroma(load(sums_[index] + i) * share, values + i);
      }
    }
  }

  const Region& region_;
  const Layout& layout_;
  int phases_;
  GainBand band_;
  Plane planes_[3];
  Slot* components_[3] = {};
  Slot slots_[4];
  HWY_ALIGN float sums_[2][kStripSites];
};

}  // namespace

void shade_region(const Region& region) { StripShader(region).run(); }

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(shade_region);

void apply_floating_point(const Region& region) { HWY_DYNAMIC_DISPATCH(shade_region)(region); }

}  // namespace dv
#endif
