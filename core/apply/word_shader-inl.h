// The kernel in words, on Blocks. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_SHADER_INL_H
#undef DV_APPLY_WORD_SHADER_INL_H
#else
#define DV_APPLY_WORD_SHADER_INL_H
#endif

#include <optional>
#include <span>

#include "core/apply/table_transfer-inl.h"
#include "core/apply/word_band-inl.h"
#include "core/apply/word_matrix-inl.h"
#include "core/apply/word_rows-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The boosts of a strip's pixels, for their Channels and for the creative vignette.
class WordGains {
 public:
  /// The layers in use share the storage.
  static int strip_width(const Region& region) {
    const int layers = (region.table.is_tinted() ? 3 : 1) + (region.table.has_look() ? 1 : 0);
    return kPixels / layers / (2 * kMaxSites) * (2 * kMaxSites);
  }

  HWY_INLINE WordGains(const Region& region, LaneOrder order)
      : colours_(region.table.is_tinted() ? 3 : 1),
        has_look_(region.table.has_look()),
        bands_{band(region, order, 0), band(region, order, 1), band(region, order, 2),
               band(region, order, kLook)},
        heights_{hn::Zero(kSigned), hn::Zero(kSigned)} {}

  HWY_INLINE void seek(const RowNumbers& ys) {
    for (int channel = 0; channel < colours_; ++channel) bands_[channel].seek(ys[0]);
    if (has_look_) bands_[kLook].seek(ys[0]);
    for (int row = 0; row < 2; ++row) heights_[row] = bands_[0].height(static_cast<float>(ys[row]));
  }

  /// Without a tint the channels are the same.
  HWY_INLINE Signed at(int channel, int site, int pixel) const {
    return bands_[channel].view().at(2 * site + (pixel & 1) * kSites, heights_[pixel >> 1]);
  }
  HWY_INLINE Signed look_at(int site, int pixel) const {
    return hn::Max(at(kLook, site, pixel), hn::Set(kSigned, -kWordUnit));
  }

 private:
  static constexpr int kLook = GainTable::kLook;
  static constexpr int kPixels = 8192;

  WordBand band(const Region& region, LaneOrder order, int channel) {
    const bool look = channel == kLook;
    // Subsampled chroma needs a gain for the twin of an odd width's last pixel.
    const int pixels = region.sites() << region.format.layout.shift_x;
    const GainLines lines{region.table,
                          look ? kLook : layers_of(region.format.layout)[channel],
                          region.left,
                          pixels,
                          1,
                          1,
                          look ? 1 : region.words.gamma};
    const int start = std::min(channel, look ? colours_ : colours_ - 1) * strip_width(region);
    return {lines, order, 1, kWordUnit, storage_ + WordBand::kWordsALane * start};
  }

  int colours_;
  bool has_look_;
  WordBand bands_[4];
  Signed heights_[2];
  HWY_ALIGN int16_t storage_[WordBand::kWordsALane * kPixels];
};

/// The code value under which dv_keep_white raises nothing, if no gain on code values is lower.
inline double nearly_clipped(double lowest_gain) {
  return (DV_CLIP_SLOPE * DV_CLIPPED - 1) / (DV_CLIP_SLOPE - std::min(lowest_gain, 1.0));
}

/// The kernel, as the WordPlan has it. It adds to each sample what the correction changes, so that
/// rounding in the matrix and the curves hardly counts.
class WordShader {
 public:
  /// The most Blocks for one call of shade().
  static constexpr int kBatch = TableTransfer::kCapacity / 4;

  HWY_INLINE WordShader(const Region& region, LaneOrder order)
      : WordShader(region, order, WordLevels(region)) {}

  WordGains& gains() { return gains_; }
  const WordGains& gains() const { return gains_; }
  const WordMatrix& matrix() const { return matrix_; }

  /// For any format and curve, so it is compiled once, and not for each Arrangement.
  HWY_NOINLINE void shade(Block* blocks, std::span<const int> sites) {
    if (layout_.model == ColorModel::kGray) return shade_as<Model::kGrey>(blocks, sites);
    if (layout_.model == ColorModel::kRgb) return shade_as<Model::kRgb>(blocks, sites);
    if (layout_.shift_x == 0) return shade_as<Model::kFullYcc>(blocks, sites);
    if (extras_.any()) return shade_as<Model::kSubsampled>(blocks, sites);
    shade_as<Model::kSubsampled, true>(blocks, sites);
  }

  /// The toe of plain RGB is so little work that the batch would show.
  const ToeTransfer* plain_toe() const { return toe_ && !extras_.any() ? &*toe_ : nullptr; }
  HWY_INLINE void shade_rgb(const ToeTransfer& toe, Block& block, int site) const {
    shade_with<Model::kRgb>(toe, {}, block, site);
  }

 private:
  enum class Model { kGrey, kRgb, kFullYcc, kSubsampled };
  struct Extras {
    bool any() const { return tinted || has_look; }
    bool tinted, has_look;
  };

  HWY_NOINLINE WordShader(const Region& region, LaneOrder order, const WordLevels& levels)
      : layout_(region.format.layout),
        extras_{region.table.is_tinted(), region.table.has_look()},
        brightens_(region.table.farthest_look() > 1),
        black_(word(levels.black)),
        white_(word(levels.white)),
        lowest_luma_(word(region.multiplies_ycc() ? 0 : INT16_MIN)),
        clipped_(word(DV_CLIPPED * levels.span - levels.pedestal)),
        // No curve darkens by more than the gain squared.
        nearly_clipped_(word(nearly_clipped(std::pow(region.table.lowest(), 2)) * levels.span -
                             levels.pedestal)),
        share_(word(16384 >> layout_.shift_y)),
        matrix_(region.format),
        power_(region),
        gains_(region, order) {
    if (region.words.toe) toe_.emplace(*region.words.toe, levels);
    if (region.words.rises) rises_.emplace(*region.words.rises, levels);
    if (region.words.values) tables_.emplace(*region.words.values, region);
  }

  template <Model kModel, bool kPlain = false>
  HWY_INLINE void shade_as(Block* blocks, std::span<const int> sites) {
    if (tables_) return shade_by_tables<kModel, kPlain>(*tables_, blocks, sites);
    if (rises_) return shade_by_formula<kModel, kPlain>(*rises_, blocks, sites);
    toe_ ? shade_by_formula<kModel, kPlain>(*toe_, blocks, sites)
         : shade_by_formula<kModel, kPlain>(power_, blocks, sites);
  }

  template <Model kModel, bool kPlain, class Transfer>
  HWY_NOINLINE void shade_by_formula(const Transfer& transfer, Block* HWY_RESTRICT blocks,
                                     std::span<const int> sites) const {
    const Extras extras = kPlain ? Extras{} : extras_;
    for (const int site : sites) shade_with<kModel>(transfer, extras, *blocks++, site);
  }

  template <Model kModel, class Transfer>
  HWY_INLINE void shade_with(const Transfer& transfer, Extras extras, Block& block,
                             int site) const {
    constexpr bool kMayMultiply = std::is_same_v<Transfer, PowerTransfer>;
    visit<kModel, true, kMayMultiply>(
        block, extras, [&](const auto& in, int pixel) DV_INLINE_LAMBDA {
          return finish(in, transfer.rise(in, boosts(in, extras, site, pixel)), extras, site,
                        pixel);
        });
  }

  template <Model kModel, bool kPlain>
  HWY_NOINLINE void shade_by_tables(TableTransfer& tables, Block* HWY_RESTRICT blocks,
                                    std::span<const int> sites) const {
    constexpr int kCount = kModel == Model::kGrey ? 1 : 3;
    const Extras extras = kPlain ? Extras{} : extras_;
    int count = 0;
    for (size_t i = 0; i < sites.size(); ++i) {
      visit<kModel, false>(
          blocks[i], extras, [&, site = sites[i]](const auto& in, int pixel) DV_INLINE_LAMBDA {
            tables.put(count++, in, boosts(in, extras, site, pixel), extras.tinted);
            return in;
          });
    }
    tables.correct(kCount, count, extras.tinted);
    count = 0;
    for (size_t i = 0; i < sites.size(); ++i) {
      visit<kModel, true>(blocks[i], extras, [&](const auto& in, int pixel) DV_INLINE_LAMBDA {
        return finish(in, tables.rise<kCount>(count++), extras, sites[i], pixel);
      });
    }
  }

  /// Calls rise(signals, pixel) for each pixel of a site, and with kAdds adds what that returns.
  /// A pixel takes the chroma of its site, and the site gets the mean of the results.
  template <Model kModel, bool kAdds, bool kMayMultiply = false, class Rise>
  HWY_INLINE void visit(Block& block, Extras extras, Rise rise) const {
    const auto signal = [&](Signed code) DV_INLINE_LAMBDA { return hn::Sub(code, black_); };
    const auto add = [](Signed& code, Signed up) DV_INLINE_LAMBDA {
      if (kAdds) code = hn::SaturatedAdd(code, up);
    };
    const auto shade_luma = [&](const auto& offsets, int pixel) DV_INLINE_LAMBDA {
      const Signed luma = signal(block.first[pixel]);
      const Signed y = kMayMultiply ? hn::Max(luma, lowest_luma_) : luma;
      const auto up = rise(
          each([&](Signed offset) DV_INLINE_LAMBDA { return hn::Add(y, offset); }, offsets), pixel);
      const auto differences = WordMatrix::differences(up);
      add(block.first[pixel], hn::SaturatedAdd(up[1], matrix_.luma(differences)));
      return differences;
    };

    if constexpr (kModel == Model::kSubsampled) {
      const Channels<3> offsets = matrix_.offsets({block.second[0], block.third[0]});
      WordMatrix::Two mean{hn::Zero(kSigned), hn::Zero(kSigned)};
      // Outside the gamut, a tint or a creative vignette may change a colour by over half a word.
      const auto share_of = [&](Signed left, Signed right) DV_INLINE_LAMBDA {
        return extras.any() ? hn::Add(times(left, share_), times(right, share_))
                            : times(hn::SaturatedAdd(left, right), share_);
      };
      for (int row = 0; row <= layout_.shift_y; ++row) {
        const auto left = shade_luma(offsets, 2 * row);
        const auto right = shade_luma(offsets, 2 * row + 1);
        add(mean.first, share_of(left.first, right.first));
        add(mean.second, share_of(left.second, right.second));
      }
      if (kAdds) matrix_.add_chroma(mean, block.second[0], block.third[0]);
      return;
    }
    const auto shade_pixel = [&](int pixel) DV_INLINE_LAMBDA {
      Signed& first = block.first[pixel];
      Signed& second = block.second[pixel];
      Signed& third = block.third[pixel];
      if constexpr (kModel == Model::kFullYcc) {
        const auto differences = shade_luma(matrix_.offsets({second, third}), pixel);
        if (kAdds) matrix_.add_chroma(differences, second, third);
      } else if constexpr (kModel == Model::kRgb) {
        const auto up = rise(Channels<3>{{signal(first), signal(second), signal(third)}}, pixel);
        add(first, up[0]);
        add(second, up[1]);
        add(third, up[2]);
      } else if constexpr (kModel == Model::kGrey) {
        add(first, rise(Channels<1>{{signal(first)}}, pixel)[0]);
      }
    };
    shade_pixel(0);
    shade_pixel(1);
  }

  template <int kCount>
  HWY_INLINE Channels<kCount> boosts(const Channels<kCount>&, Extras extras, int site,
                                     int pixel) const {
    const Signed first = gains_.at(0, site, pixel);
    if constexpr (kCount == 3) {
      if (extras.tinted) return {{first, gains_.at(1, site, pixel), gains_.at(2, site, pixel)}};
    }
    return Channels<kCount>::all(first);
  }

  template <int kCount>
  HWY_INLINE Channels<kCount> finish(const Channels<kCount>& in, Channels<kCount> up, Extras extras,
                                     int site, int pixel) const {
    if (extras.tinted && any_greater(greatest(in), nearly_clipped_)) up = keep_white(in, up);
    return extras.has_look ? look(in, up, gains_.look_at(site, pixel)) : up;
  }

  /// dv_keep_white.
  template <int kCount>
  HWY_INLINE Channels<kCount> keep_white(const Channels<kCount>& in,
                                         const Channels<kCount>& up) const {
    const Signed clipped = hn::Max(greatest(in), clipped_);
    const Signed top = greatest(each(
        [](Signed signal, Signed rise) DV_INLINE_LAMBDA { return hn::SaturatedAdd(signal, rise); },
        in, up));
    return each(
        [&](Signed signal, Signed rise) DV_INLINE_LAMBDA {
          static_assert(DV_CLIP_SLOPE == 4);
          const Signed under = hn::SaturatedSub(clipped, signal);
          const Signed twice = hn::SaturatedAdd(under, under);
          const Signed raised = hn::SaturatedSub(hn::SaturatedSub(top, twice), twice);
          return hn::Max(rise, hn::SaturatedSub(raised, hn::Max(signal, hn::Zero(kSigned))));
        },
        in, up);
  }

  /// dv_look.
  template <int kCount>
  HWY_INLINE Channels<kCount> look(const Channels<kCount>& in, const Channels<kCount>& up,
                                   Signed boost) const {
    return each(
        [&](Signed signal, Signed rise) DV_INLINE_LAMBDA {
          const Signed corrected = hn::SaturatedAdd(signal, rise);
          const Signed more = boosted(corrected, boost);
          return hn::SaturatedAdd(
              rise, HWY_UNLIKELY(brightens_) ? limit_rise(more, corrected, white_) : more);
        },
        in, up);
  }

  const Layout& layout_;
  Extras extras_;
  bool brightens_;  ///< Only such a creative vignette can pass white.
  Signed black_, white_;
  Signed lowest_luma_;  ///< What lies under it counts as black, and stays.
  Signed clipped_, nearly_clipped_;
  Signed share_;  ///< Of a pixel in subsampled chroma.
  WordMatrix matrix_;
  PowerTransfer power_;
  std::optional<ToeTransfer> toe_;
  std::optional<RiseTransfer> rises_;
  std::optional<TableTransfer> tables_;
  WordGains gains_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
