// The general path: unpack the rows that share chroma, run the kernel on each pixel, pack.
// A subsampled pixel takes the chroma of its site, and the site gets the mean of the results.
#include <algorithm>

#include "apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apply/floating_point.cc"
#include <hwy/foreach_target.h>

#include "apply/gain_band-inl.h"
#include "apply/sample_rows-inl.h"
#include "apply/shaders-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

/// Between code values and signals.
struct Coding {
  HWY_INLINE explicit Coding(Levels levels)
      : zero(levels.zero), span(levels.span), per_span(1 / levels.span) {}
  HWY_INLINE real read(const float* from) const { return (load(from) - zero) * per_span; }
  HWY_INLINE void write(real signal, float* to) const { store(signal * span + zero, to); }
  real zero, span, per_span;
};

/// The table's layers along one phase of one row.
struct GainRows {
  HWY_INLINE real at(int layer, int site) const {
    const real start = load(top[layer] + site);
    return start + (load(bottom[layer] + site) - start) * position;
  }
  const float* top[4];
  const float* bottom[4];
  float position;
};

/// One phase of one row, and the sums of its sites' chroma.
struct Pixels {
  float* components[3];
  float* sums[2];
  bool first;  ///< Of its site, so that the sums start here.
  int sites;
};

/// `kFull` if there may be a gain for each channel and a creative vignette.
template <class Shader, bool kFull, ColorModel kModel>
HWY_NOINLINE void shade_row(const Region& region, GainRows gains, Pixels pixels) {
  const Shader shader(region);
  const Coding luma(region.format.luma);
  const Coding chroma(region.format.levels(1));
  const real kr = region.format.kr;
  const real kb = region.format.kb;
  const real white = white_of(region.format);
  const bool look = kFull && region.table.has_look();
  const auto [a, b, c] = pixels.components;
  const auto [sum_b, sum_c] = pixels.sums;

  for (int i = 0; i < pixels.sites; i += kLanes) {
    const real first = luma.read(a + i);
    vec3 code(first, first, first);
    if (kModel != ColorModel::kGray) code = {first, chroma.read(b + i), chroma.read(c + i)};
    if (kModel == ColorModel::kYuv) code = dv_ycc_to_rgb(code, kr, kb);

    const real gain = gains.at(0, i);
    code =
        shader(code, kFull ? vec3(gain, gains.at(1, i), gains.at(2, i)) : vec3(gain, gain, gain));
    if (look) code = dv_look(code, gains.at(GainTable::kLook, i), white);

    if (kModel == ColorModel::kYuv) {
      code = dv_rgb_to_ycc(code, kr, kb);
      store(pixels.first ? code.y : code.y + load(sum_b + i), sum_b + i);
      store(pixels.first ? code.z : code.z + load(sum_c + i), sum_c + i);
    } else if (kModel == ColorModel::kRgb) {
      luma.write(code.y, b + i);
      luma.write(code.z, c + i);
    }
    luma.write(code.x, a + i);
  }
}

using RowShader = void (*)(const Region&, GainRows, Pixels);

template <class Shader, bool kFull>
RowShader for_model(ColorModel model) {
  if (model == ColorModel::kGray) return shade_row<Shader, kFull, ColorModel::kGray>;
  return model == ColorModel::kRgb ? shade_row<Shader, kFull, ColorModel::kRgb>
                                   : shade_row<Shader, kFull, ColorModel::kYuv>;
}

/// The first of `Shaders` that suits, or else the exact one.
template <bool kFull, class... Shaders>
RowShader first_suitable(const Region& region) {
  const ColorModel model = region.format.layout.model;
  RowShader chosen = for_model<ExactShader, true>(model);
  (void)((Shaders::suits(region) && (chosen = for_model<Shaders, kFull>(model))) || ...);
  return chosen;
}

template <bool kTables = kHasTables>
RowShader choose_shader(const Region& region) {
  const bool full = region.table.is_tinted() || region.table.has_look();
  if constexpr (kTables) {
    return full ? first_suitable<true, LinearShader, TableShader<kTables, false, true>>(region)
                : first_suitable<false, LinearShader, TableShader<!kTables, true, false>,
                                 TableShader<!kTables, true, true>,
                                 TableShader<!kTables, false, true>>(region);
  } else {
    return full ? first_suitable<true, LinearShader>(region)
                : first_suitable<false, LinearShader>(region);
  }
}

class StripShader {
 public:
  explicit StripShader(const Region& region)
      : region_(region),
        layout_(region.format.layout),
        phases_(1 << layout_.shift_x),
        shade_(choose_shader(region)),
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
      for (int phase = 0; phase < phases_; ++phase) shade(y, phase, row == 0 && phase == 0);
      if (layout_.model == ColorModel::kYuv && row == rows - 1) settle_chroma(rows);
      pack(0, y);
    }
    for (int plane = 1; plane < layout_.planes; ++plane) pack(plane, chroma_row);
  }

  void shade(int y, int phase, bool first) {
    GainRows gains{};
    for (int layer = 0; layer < 4; ++layer) {
      const bool own =
          layer == GainTable::kLook ? region_.table.has_look() : region_.table.is_tinted();
      Band& band = bands_[own ? layer : 0];
      band.seek(y);
      gains.top[layer] = band.top(phase);
      gains.bottom[layer] = band.bottom(phase);
    }
    gains.position = bands_[0].position(y);
    const int last = region_.format.components() - 1;
    shade_(region_, gains,
           {{luma(phase)->values, components_[last / 2]->values, components_[last]->values},
            {sums_[0], sums_[1]},
            first,
            region_.sites()});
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
  RowShader shade_;
  Band bands_[4];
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
