// The fixed-point scaler for 8-bit Bayer mosaics. Highway includes this once for each target.
#if defined(DV_APPLY_MOSAIC_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_MOSAIC_SCALER_INL_H
#undef DV_APPLY_MOSAIC_SCALER_INL_H
#else
#define DV_APPLY_MOSAIC_SCALER_INL_H
#endif

#include <cmath>

#include "core/apply/strip_walk-inl.h"
#include "core/apply/word_band-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Multiplies what each sample has above black by its own channel's gain. It is walked as grey is,
/// a row of quads at a time.
class MosaicScaler {
 public:
  using Walk = Arrangement<Storage::kByte, Packing::kGrey, 2>;
  static constexpr int kStep = kSites;
  static int strip_width(const Region&) { return 2 * kStripSites; }

  static bool suits(const Region& region) {
    return region.format.depth == 8 && region.treatment.is_multiply() && !region.table.has_look() &&
           region.table.highest() < kHighestGain;
  }

  explicit MosaicScaler(const Region& region)
      : region_(region),
        fraction_(7 - std::ilogb(std::max(region.table.highest() * 16 / kHighestGain, 1.0F))),
        bands_{band(0), band(1), band(2), band(3)} {}

  HWY_INLINE void seek(const RowNumbers& ys) {
    for (int site = 0; site < 4; ++site) bands_[site].seek(ys[site / 2]);
    y_ = ys[0];
  }

  HWY_INLINE void scale(RowGroup rows, int first, int count) const {
    const int y = y_;
    const Levels levels = region_.format.luma;
    const int fraction = fraction_;
    const Words black = as_words(word(256 * levels.zero));
    const Bytes first_lit = hn::Set(kBytes, static_cast<uint8_t>(levels.zero + 1));
    const Bytes white =
        hn::Set(kBytes, static_cast<uint8_t>(std::lrint(levels.zero + levels.span)));
    const bool has_levels = levels.span < 255;
    // With every bit above the highest code set, a sum saturates at that code.
    const Words guard = as_words(word(-(256 << fraction)));
    for (int row = 0; row < 2 && y + row < region_.bottom; ++row) {
      const auto offset = [&](Comb comb) HWY_ATTR {
        const Words dither = dither_words(region_, comb, region_.left / 2, y + row);
        return hn::Or(hn::ShiftRightSame(hn::Add(black, dither), 8 - fraction), guard);
      };
      const Pair offsets{offset(Comb::kEven), offset(Comb::kOdd)};
      const Signed height = bands_[2 * row].height(static_cast<float>(y + row));
      const std::array gains = {bands_[2 * row].view(), bands_[2 * row + 1].view()};
      for (int i = 0; i < count; i += kStep) {
        const auto sum = [&](Words code, int column, Words start) DV_INLINE_LAMBDA {
          const Words gain = as_words(gains[column].at(first + i, height));
          return hn::SaturatedAdd(hn::MulHigh(hn::SaturatedSub(code, black), gain), start);
        };
        const Bytes in = rows.load(row, 2 * i);
        const Words both = hn::BitCast(kWords, in);
        const Words even = sum(hn::ShiftLeft<8>(both), 0, offsets.even);
        const Words odd = sum(hn::And(both, hn::Set(kWords, 0xFF00)), 1, offsets.odd);
        Bytes out = hn::OddEven(hn::BitCast(kBytes, hn::ShiftLeftSame(odd, 8 - fraction)),
                                hn::BitCast(kBytes, hn::ShiftRightSame(even, fraction)));
        if (has_levels) {  // As in dv_finish, what came in below black or above white stays.
          const auto lit = hn::Eq(hn::Max(in, first_lit), in);
          out = hn::IfThenElse(lit, hn::Min(out, hn::Max(in, white)), in);
        }
        hn::StoreU(out, kBytes, rows.out[row] + 2 * i);
      }
    }
  }

 private:
  /// A hair under 16, for which four bits of fraction are left.
  static constexpr float kHighestGain = 15.99F;

  static constexpr int kStripSites = 2048;

  /// For a site of the quad, in reading order.
  WordBand band(int site) {
    const GainLines lines{region_.table,
                          region_.format.layout.channel_at(site, site / 2),
                          region_.left + site % 2,
                          region_.sites(),
                          2,
                          2};
    return {lines, {}, 0, static_cast<float>(256 << fraction_), storage_[site]};
  }

  HWY_ALIGN int16_t storage_[4][WordBand::kWordsALane * kStripSites];
  const Region& region_;
  int fraction_;  ///< Bits of it in a product: as many as the highest gain leaves.
  WordBand bands_[4];
  int y_ = 0;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
