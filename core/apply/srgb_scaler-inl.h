// The fixed-point scaler for 8-bit sRGB with four bytes to a pixel, which is what frei0r and screen
// capture bring. Highway includes this once for each target.
#if defined(DV_APPLY_SRGB_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_SRGB_SCALER_INL_H
#undef DV_APPLY_SRGB_SCALER_INL_H
#else
#define DV_APPLY_SRGB_SCALER_INL_H
#endif

#include <cmath>

#include "core/apply/strip_walk-inl.h"
#include "core/kernel/reference.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// For walk_strip, whose sites are two pixels.
struct QuadArrangement {
  static constexpr int kRows = 1;
  static constexpr int kSize = 1;
  static constexpr bool kPacked = false;
  static constexpr Packing kPacking = Packing::kPlanar;
  static constexpr std::array<int, 4> kSiteBytes = {8, 0, 0, 0};
};

/// Above its toe, sRGB is a power law with an offset: a gain g takes c to (c + a) k - a, where
/// k = g^(1/2.4). A table gives the few codes in the toe a stand-in for c + a. A result that stays
/// in the toe is c g, and there the power law lies below that line.
class SrgbScaler {
 public:
  static constexpr int kStep = kSites / 4;
  static constexpr int kStripSites = 2048;  ///< Pixels.

  static bool suits(const Region& region) {
    const Format& format = region.format;
    return format.depth == 8 && format.layout.model == ColorModel::kRgb &&
           format.layout.components[0].step == 4 && format.luma.zero == 0 &&
           region.treatment.is(Transfer::kSrgb) && region.table.lowest() > 0.99999F &&
           region.table.highest() < 15.9F;
  }

  explicit SrgbScaler(const Region& region)
      : region_(region), band_({region.table, 0, region.left, region.sites(), 1, 1}) {
    for (int code = 0; code < 16; ++code) {
      const double stand_in =
          (255 + kOffset) * std::pow(reference::dv_to_linear(code / 255.0, DV_SRGB), 1 / 2.4);
      lifts_[code] = static_cast<uint8_t>(std::lrint(16 * (stand_in - code)));
    }
    const auto& [red, green, blue] = region.format.layout.components;
    alpha_ = 0xFFU << 8 * (0 + 1 + 2 + 3 - red.offset - green.offset - blue.offset);
  }

  HWY_INLINE void seek(int y) {
    if (!band_.seek(y)) return;
    for (int i = 0, pixels = band_.sites(); i < pixels; i += kLanes) {
      const real upper = load(band_.top(0) + i);
      const real lower = load(band_.bottom(0) + i);
      roots_.store(i, root(upper) * (1 << 14), root(lower) * (1 << 14));
      gains_.store(i, upper * (1 << 12), lower * (1 << 12));
    }
  }

  HWY_INLINE void scale(RowGroup rows, int y, int first, int count) const {
    const Signed position = fixed_position(band_.position(y));
    const Bytes lifts = hn::LoadDup128(kBytes, lifts_);
    const auto alpha = hn::MaskFromVec(hn::BitCast(kBytes, hn::Set(kQuads, alpha_)));
    HWY_ALIGN uint16_t
        offsets[16 + kSites];  // Two lanes for each pixel, and eight pixels a period.
    const float* row = thresholds<float>(region_.treatment.dither, Comb::kAll, region_.left, y);
    for (int i = 0; i < 16 + kSites; ++i) offsets[i] = static_cast<uint16_t>(row[i / 2 % 8] * 16);

    for (int pixel = 0; pixel < 2 * count; pixel += kLanes) {
      const int lane = 2 * (2 * first + pixel);
      const Words k = roots_.at(lane, position);
      const Words g = gains_.at(lane, position);
      const Words dither = hn::LoadU(kWords, offsets + lane % 16);
      const Bytes in = rows.load(0, 4 * pixel);
      const Bytes low = hn::Min(in, hn::Set(kBytes, 15));
      const Pair codes = unzip(in);
      const Pair lift = unzip(hn::TableLookupBytes(lifts, low));
      const Bytes out = zip(
          {scale(codes.even, lift.even, k, g, dither), scale(codes.odd, lift.odd, k, g, dither)});
      hn::StoreU(hn::IfThenElse(alpha, in, out), kBytes, rows.out[0] + 4 * pixel);
    }
  }

 private:
  static constexpr double kOffset = 0.055 * 255;

  /// A FixedBand with each pixel's value in two lanes.
  struct DoubledBand {
    HWY_INLINE void store(int pixel, real upper, real lower) {
      const Words start = twice(upper);
      hn::Store(start, kWords, top + 2 * pixel);
      hn::Store(hn::BitCast(kSigned, hn::Sub(twice(lower), start)), kSigned, rise + 2 * pixel);
    }
    static HWY_INLINE Words twice(real value) {
      const auto word = hn::ShiftLeft<16>(hn::BitCast(kQuads, (value + kRounder).lanes));
      return hn::BitCast(kWords, hn::Or(word, hn::ShiftRight<16>(word)));
    }
    HWY_INLINE Words at(int lane, Signed position) const {
      const Signed change = hn::MulFixedPoint15(hn::Load(kSigned, rise + lane), position);
      return hn::Add(hn::Load(kWords, top + lane), hn::BitCast(kWords, change));
    }
    HWY_ALIGN uint16_t top[2 * kStripSites];
    HWY_ALIGN int16_t rise[2 * kStripSites];
  };

  /// g^(5/12) = s · s^(2/3) for s = g^(1/4). From 1 to 2, a quartic gives the second factor to
  /// 1e-4.
  static HWY_INLINE real root(real gain) {
    const real s = sqrt(sqrt(gain));
    const real t = s - 1.0;
    return s * (1.0 + t * (0.66633 + t * (-0.10764 + t * (0.03715 + t * -0.00845))));
  }

  /// Sums have four bits of fraction.
  static HWY_INLINE Words scale(Words code, Words lift, Words k, Words g, Words dither) {
    const Words base = hn::Add(hn::ShiftLeft<6>(code), hn::ShiftLeft<2>(lift));
    const Words curve =
        hn::SaturatedSub(hn::MulHigh(base, k), hn::Set(kWords, static_cast<int>(16 * kOffset)));
    const Words line = hn::Min(hn::MulHigh(hn::ShiftLeft<8>(code), g),
                               hn::Set(kWords, static_cast<int>(16 * 255 * DV_SRGB_TOE)));
    return hn::Min(hn::ShiftRight<4>(hn::Add(hn::Max(curve, line), dither)), hn::Set(kWords, 255));
  }

  const Region& region_;
  GainBand<kStripSites, 1> band_;
  DoubledBand roots_, gains_;
  HWY_ALIGN uint8_t lifts_[16];  ///< From c to its stand-in, in sixteenths.
  uint32_t alpha_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
