// Under a power law, a gain g on light is a gain g^(1/gamma) on luma above black and on chroma
// about neutral. So 8- and 10-bit 4:2:x video needs no conversion, only a multiply. Each 16-bit
// lane holds one site: its even pixel, its odd pixel or one of its chroma samples.
#include <algorithm>
#include <cstring>
#include <type_traits>

#include "apply/dither.h"
#include "apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apply/fixed_point.cc"
#include <hwy/foreach_target.h>

#include "apply/gain_band-inl.h"
#include "apply/site_scaler-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
bool scale_region(const Region&) { return false; }  // One lane cannot hold a pair of bytes.
#else
namespace {

/// A GainBand in fixed point.
struct FixedBand {
  void convert(const GainBand& band) {
    const hn::Rebind<int16_t, Floats> narrow;
    for (int phase = 0; phase < 2; ++phase) {
      for (int i = 0; i < band.sites(); i += kLanes) {
        const auto upper = hn::NearestInt((load(band.top(phase) + i) * kUnitGain).lanes);
        const auto lower = hn::NearestInt((load(band.bottom(phase) + i) * kUnitGain).lanes);
        hn::Store(hn::DemoteTo(narrow, upper), narrow, top[phase] + i);
        hn::Store(hn::DemoteTo(narrow, hn::Sub(lower, upper)), narrow, rise[phase] + i);
      }
    }
  }

  HWY_INLINE Pair at(int site, Signed position) const {
    return {at(0, site, position), at(1, site, position)};
  }
  HWY_INLINE Words at(int phase, int site, Signed position) const {
    const Signed change = hn::MulFixedPoint15(hn::Load(kSigned, rise[phase] + site), position);
    return hn::BitCast(kWords, hn::Add(hn::Load(kSigned, top[phase] + site), change));
  }

  HWY_ALIGN int16_t top[2][kStripSites];
  HWY_ALIGN int16_t rise[2][kStripSites];
};

enum class Packing { kPlanar, kSemiPlanar, kYuyv, kUyvy };

/// The rows that share one row of chroma: upper luma, lower luma, and one or two of chroma.
/// A row that the format lacks has no bytes.
struct RowGroup {
  static constexpr int kPlanes[4] = {0, 0, 1, 2};
  const uint8_t* in[4];
  uint8_t* out[4];
};

template <int kDepth, int kShift, Packing kPacking, int kRows>
class StripScaler {
 public:
  explicit StripScaler(const Region& region) : region_(region) {}

  void run() {
    GainBand band(region_.table, region_.left, region_.sites(), 2);
    const int whole = (region_.right - region_.left) / 2 / kSites * kSites;
    int offsets[4];
    int tails[4];
    for (int row = 0; row < 4; ++row) {
      offsets[row] = region_.offset(RowGroup::kPlanes[row]);
      tails[row] = region_.samples(RowGroup::kPlanes[row]) * kSize - whole * kSiteBytes[row];
    }
    for (int y = region_.top; y < region_.bottom; y += kRows) {
      if (band.seek(y)) gains_.convert(band);
      // The last row of an odd height is its own partner.
      const int ys[4] = {y, std::min(y + 1, region_.bottom - 1), y / kRows, y / kRows};
      RowGroup rows{};
      for (int row = 0; row < 4; ++row) {
        if (kSiteBytes[row] == 0) continue;
        rows.in[row] = row_of(region_.in, RowGroup::kPlanes[row], ys[row]) + offsets[row];
        rows.out[row] = row_of(region_.out, RowGroup::kPlanes[row], ys[row]) + offsets[row];
      }
      scale(rows, band, y, 0, whole);
      if (tails[0] > 0) scale_tail(rows, tails, band, y, whole);
    }
  }

 private:
  using Scaler = SiteScaler<kDepth, kShift>;
  static constexpr int kSize = kDepth > 8 ? 2 : 1;
  static constexpr bool kPacked = kPacking == Packing::kYuyv || kPacking == Packing::kUyvy;
  static constexpr int kSiteBytes[4] = {
      (kPacked ? 4 : 2) * kSize, kRows == 2 ? 2 * kSize : 0,
      kPacked ? 0 : (kPacking == Packing::kPlanar ? 1 : 2) * kSize,
      kPacking == Packing::kPlanar ? kSize : 0};

  /// Takes the last sites through a copy, since no byte past the row may be touched.
  void scale_tail(const RowGroup& rows, const int* bytes, const GainBand& band, int y, int site) {
    HWY_ALIGN uint8_t copy[4][4 * kSites] = {};
    for (int row = 0; row < 4; ++row) {
      if (kSiteBytes[row])
        std::memcpy(copy[row], rows.in[row] + site * kSiteBytes[row], bytes[row]);
    }
    scale({{copy[0], copy[1], copy[2], copy[3]}, {copy[0], copy[1], copy[2], copy[3]}}, band, y,
          site, kSites);
    for (int row = 3; row >= 0; --row) {
      if (kSiteBytes[row])
        std::memcpy(rows.out[row] + site * kSiteBytes[row], copy[row], bytes[row]);
    }
  }

  HWY_INLINE Words dither(Comb comb, int y) const {
    return Scaler::dither(thresholds(region_.treatment.dither, comb, region_.left / 2, y));
  }

  static HWY_INLINE Signed position(const GainBand& band, int y) {
    return hn::Set(kSigned, static_cast<int16_t>(std::min(band.position(y) * 32768, 32767.0F)));
  }

  /// `rows` is passed by value so that stores through it cannot be taken to change it.
  HWY_NOINLINE void scale(RowGroup rows, const GainBand& band, int y, int first, int count) const {
    const Scaler scaler(region_.format);
    const Signed upper_position = position(band, y);
    const Signed lower_position = position(band, y + 1);
    const Pair upper_dither{dither(Comb::kEven, y), dither(Comb::kOdd, y)};
    const Pair lower_dither{dither(Comb::kEven, y + 1), dither(Comb::kOdd, y + 1)};
    const Signed chroma_dither = scaler.chroma_offset(dither(Comb::kAll, y / kRows));

    for (int i = 0; i < count; i += kSites) {
      const Pair gain = gains_.at(first + i, upper_position);
      Words dimmest = hn::Set(kWords, 0xFFFF);
      if constexpr (kPacked) {
        constexpr int kLuma = kPacking == Packing::kYuyv ? 0 : 1;
        Bytes samples[2];
        hn::LoadInterleaved2(kBytes, rows.in[0] + 4 * i, samples[0], samples[1]);
        samples[kLuma] = scaler.luma(samples[kLuma], gain, upper_dither, dimmest);
        const Signed shared = scaler.chroma_gain(gain.even, gain.odd, dimmest);
        samples[1 - kLuma] = zip(scaler.chroma(unzip(samples[1 - kLuma]), shared, chroma_dither));
        hn::StoreInterleaved2(samples[0], samples[1], kBytes, rows.out[0] + 4 * i);
      } else {
        const int at = i * kSiteBytes[0];
        const auto upper =
            scaler.luma(Scaler::load_luma(rows.in[0] + at), gain, upper_dither, dimmest);
        Words opposite = gain.odd;
        if constexpr (kRows == 2) {
          const Pair below = gains_.at(first + i, lower_position);
          Scaler::store_luma(
              scaler.luma(Scaler::load_luma(rows.in[1] + at), below, lower_dither, dimmest),
              rows.out[1] + at);
          opposite = below.odd;
        }
        Scaler::store_luma(upper, rows.out[0] + at);

        const Signed shared = scaler.chroma_gain(gain.even, opposite, dimmest);
        const int uv = i * kSiteBytes[2];
        if constexpr (kPacking == Packing::kSemiPlanar) {
          Scaler::store_pair(
              scaler.chroma(Scaler::load_pair(rows.in[2] + uv), shared, chroma_dither),
              rows.out[2] + uv);
        } else {
          const Pair in{Scaler::load_single(rows.in[2] + uv), Scaler::load_single(rows.in[3] + uv)};
          const Pair out = scaler.chroma(in, shared, chroma_dither);
          Scaler::store_single(out.even, rows.out[2] + uv);
          Scaler::store_single(out.odd, rows.out[3] + uv);
        }
      }
    }
  }

  const Region& region_;
  FixedBand gains_;
};

template <int kDepth, int kShift, Packing kPacking, int kRows>
bool scale_if(const Region& region, Packing packing) {
  const Format& format = region.format;
  if (format.depth != kDepth || format.shift != kShift || packing != kPacking ||
      1 << format.layout.shift_y != kRows) {
    return false;
  }
  StripScaler<kDepth, kShift, kPacking, kRows>(region).run();
  return true;
}

}  // namespace

bool scale_region(const Region& region) {
  using enum Packing;
  const Layout& layout = region.format.layout;
  const Treatment& treatment = region.treatment;
  if (layout.shift_x == 0 || treatment.transfer != Transfer::kLinear || treatment.soft ||
      treatment.show_gain || region.table.peak() * kUnitGain > INT16_MAX) {
    return false;
  }
  Packing packing = layout.planes == 3 ? kPlanar : kSemiPlanar;
  if (layout.planes == 1) packing = layout.components[0].offset == 0 ? kYuyv : kUyvy;
  return scale_if<8, 0, kPlanar, 2>(region, packing) ||
         scale_if<8, 0, kPlanar, 1>(region, packing) ||
         scale_if<8, 0, kSemiPlanar, 2>(region, packing) ||
         scale_if<8, 0, kYuyv, 1>(region, packing) || scale_if<8, 0, kUyvy, 1>(region, packing) ||
         scale_if<10, 0, kPlanar, 2>(region, packing) ||
         scale_if<10, 0, kPlanar, 1>(region, packing) ||
         scale_if<10, 6, kSemiPlanar, 2>(region, packing);
}
#endif

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(scale_region);

bool apply_fixed_point(const Region& region) { return HWY_DYNAMIC_DISPATCH(scale_region)(region); }

}  // namespace dv
#endif
