// The general path: unpack the rows that share chroma, run the kernel on each pixel, pack.
// A subsampled pixel takes the chroma of its site, and the site gets the mean of the results.
#include "core/apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/apply/float_path.cc"
#include <hwy/foreach_target.h>

#include "core/apply/gain_band-inl.h"
#include "core/apply/row_shader-inl.h"
#include "core/apply/strip_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

// What a RowShader reads and writes.

/// Also one site of each quad of a mosaic.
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
    return dv_ycc_to_rgb({max(load(y + site), lowest_luma), load(in.u + site), load(in.v + site)},
                         kr, kb);
  }
  HWY_INLINE void write(int site, const vec3& pixel) const {
    const vec3 ycc = dv_rgb_to_ycc(pixel, kr, kb);
    store(ycc.x + min(load(y + site) - lowest_luma, 0.0), y + site);
    store(ycc.y * share + (first ? 0.0 : load(sum.u + site)), out.u + site);
    store(ycc.z * share + (first ? 0.0 : load(sum.v + site)), out.v + site);
  }

  float* y;
  Chroma in;
  Chroma sum;  ///< Of the shares of the site's earlier pixels, unless this is the `first`.
  Chroma out;
  float lowest_luma;  ///< What lies under it counts as that, and stays.
  float kr, kb;
  float share;
  bool first;
};

class StripShader {
 public:
  explicit StripShader(const Region& region)
      : rows_(region),
        region_(region),
        shader_(region),
        bands_{band(0), band(1), band(2), band(GainTable::kLook)} {}

  void run() {
    while (rows_.unpack_next()) {
      for (int row = 0; row < rows_.rows(); ++row) {
        for (int phase = 0; phase < rows_.phases(); ++phase) shade(row, phase);
      }
      rows_.pack();
    }
  }

 private:
  static constexpr int kCapacity = Slot::kCapacity;
  using Band = GainBand<kCapacity>;

  Band band(int layer) const {
    const double gamma = layer == GainTable::kLook ? 1 : shader_.gain_gamma();
    const int phases = rows_.phases();
    return Band({region_.table, layer, region_.left, region_.sites(), phases, phases, gamma});
  }

  void shade(int row, int phase) {
    const int y = rows_.y(row);
    const auto gain_row = [&](int layer) {
      Band& band = bands_[layer];
      band.seek(y);
      return GainRow{band.top(phase), band.bottom(phase), band.position(y)};
    };
    const Layout& layout = region_.format.layout;
    const bool tinted = region_.table.is_tinted();
    GainRows gains{
        gain_row(tinted && region_.format.is_mosaic() ? layout.channel_at(phase, y) : 0)};
    if (region_.table.has_look()) gains[GainTable::kLook] = gain_row(GainTable::kLook);
    float* first = rows_.first(row, phase);
    if (region_.format.components() == 1) return shader_.shade(GreyPixels{first}, gains);

    for (int channel = 1; tinted && channel < 3; ++channel) gains[channel] = gain_row(channel);
    float* second = rows_.component(1);
    float* third = rows_.component(2);
    if (layout.model == ColorModel::kRgb) {
      return shader_.shade(RgbPixels{first, second, third}, gains);
    }

    const int pixel = row * rows_.phases() + phase;
    const int pixels = rows_.rows() * rows_.phases();
    const YuvPixels::Chroma chroma{second, third};
    const YuvPixels::Chroma sum{sums_[0], sums_[1]};
    shader_.shade(YuvPixels{first, chroma, sum, pixel == pixels - 1 ? chroma : sum,
                            region_.multiplies_ycc() ? 0 : -1e9F, region_.format.kr,
                            region_.format.kb, 1.0F / pixels, pixel == 0},
                  gains);
  }

  StripRows rows_;
  const Region& region_;
  RowShader shader_;
  Band bands_[4];
  HWY_ALIGN float sums_[2][kCapacity];
};

void shade_strip(const Region& strip) { StripShader(strip).run(); }

}  // namespace

void shade_region(const Region& region) {
  region.for_each_strip(Slot::kCapacity << region.format.layout.shift_x, shade_strip);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(shade_region);

void apply_in_floats(const Region& region) { HWY_DYNAMIC_DISPATCH(shade_region)(region); }

}  // namespace dv
#endif
