// The general path: unpack the rows that share chroma, run the kernel on each pixel, pack.
// A subsampled pixel takes the chroma of its site, and the site gets the mean of the results.
#include <algorithm>

#include "core/apply/lookahead.h"
#include "core/apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/apply/floating_point.cc"
#include <hwy/foreach_target.h>

#include "core/apply/gain_band-inl.h"
#include "core/apply/row_shader-inl.h"
#include "core/apply/sample_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

// What a RowShader reads and writes.

struct GreyPixels {
  static constexpr bool kGrey = true;
  HWY_INLINE vec3 read(int site) const { return {load(y + site), load(y + site), load(y + site)}; }
  HWY_INLINE void write(int site, const vec3& pixel) const { store(pixel.x, y + site); }

  float* y;
};

struct RgbPixels {
  static constexpr bool kGrey = false;
  HWY_INLINE vec3 read(int site) const { return {load(r + site), load(g + site), load(b + site)}; }
  HWY_INLINE void write(int site, const vec3& pixel) const {
    store(pixel.x, r + site);
    store(pixel.y, g + site);
    store(pixel.z, b + site);
  }

  float *r, *g, *b;
};

/// One pixel of each site.
struct YuvPixels {
  struct Chroma {
    float *u, *v;
  };

  static constexpr bool kGrey = false;
  HWY_INLINE vec3 read(int site) const {
    return dv_ycc_to_rgb({load(y + site), load(in.u + site), load(in.v + site)}, kr, kb);
  }
  HWY_INLINE void write(int site, const vec3& pixel) const {
    const vec3 ycc = dv_rgb_to_ycc(pixel, kr, kb);
    store(ycc.x, y + site);
    store(ycc.y * share + (first ? 0.0 : load(sum.u + site)), out.u + site);
    store(ycc.z * share + (first ? 0.0 : load(sum.v + site)), out.v + site);
  }

  float* y;
  Chroma in;
  Chroma sum;  ///< Of the shares of the site's earlier pixels, unless this is the `first`.
  Chroma out;
  float kr, kb;
  float share;
  bool first;
};

class StripShader {
 public:
  explicit StripShader(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        shader_(region, lookahead_),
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
      components_[index]->levels = region.format.levels(index);
    }
    luma(phases_ - 1)->levels = region.format.luma;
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
    const double gamma = layer == GainTable::kLook ? 1 : shader_.gain_gamma();
    return {region_.table, layer, region_.left, region_.sites(), phases_, phases_, gamma};
  }

  void unpack(int index, int y) {
    const Plane& plane = planes_[index];
    lookahead_.fetch_some();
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
    lookahead_.fetch_some();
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
      for (int phase = 0; phase < phases_; ++phase)
        shade(y, phase, row * phases_ + phase, rows * phases_);
      pack(0, y);
    }
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, chroma_row);
  }

  /// These are the `pixel`th of the `pixels` in each site.
  void shade(int y, int phase, int pixel, int pixels) {
    GainRows gains{};
    for (int layer = 0; layer <= GainTable::kLook; ++layer) {
      const bool own =
          layer == GainTable::kLook ? region_.table.has_look() : region_.table.is_tinted();
      if (layer > 0 && !own) continue;
      Band& band = bands_[layer];
      band.seek(y);
      gains[layer] = {band.top(phase), band.bottom(phase), band.position(y)};
    }
    lookahead_.fetch_some();
    float* first = luma(phase)->values;
    if (layout_.model == ColorModel::kGray) return shader_.shade(GreyPixels{first}, gains);
    float* second = components_[1]->values;
    float* third = components_[2]->values;
    if (layout_.model == ColorModel::kRgb)
      return shader_.shade(RgbPixels{first, second, third}, gains);

    const YuvPixels::Chroma chroma{second, third};
    const YuvPixels::Chroma sum{sums_[0], sums_[1]};
    shader_.shade(YuvPixels{first, chroma, sum, pixel == pixels - 1 ? chroma : sum,
                            region_.format.kr, region_.format.kb, 1.0F / pixels, pixel == 0},
                  gains);
  }

  const Region& region_;
  const Layout& layout_;
  int phases_;
  Lookahead lookahead_;
  RowShader<Slot::kSites> shader_;
  Band bands_[4];

  Plane planes_[3];
  Slot* components_[3] = {};
  Slot slots_[4];
  HWY_ALIGN float sums_[2][Slot::kSites];
};

void shade_strip(const Region& strip) { StripShader(strip).run(); }

}  // namespace

void shade_region(const Region& region) { region.for_each_strip(Slot::kSites, shade_strip); }

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(shade_region);

void apply_floating_point(const Region& region) { HWY_DYNAMIC_DISPATCH(shade_region)(region); }

}  // namespace dv
#endif
