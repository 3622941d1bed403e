// Multiplies Y'CbCr as it is. Under a power law the kernel is linear until a channel clips, so
// there is no need for R'G'B'. Highway includes this once for each target.
#if defined(DV_APPLY_YCC_MULTIPLIER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_YCC_MULTIPLIER_INL_H
#undef DV_APPLY_YCC_MULTIPLIER_INL_H
#else
#define DV_APPLY_YCC_MULTIPLIER_INL_H
#endif

#include "core/apply/word_shader-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// dv_chroma_gain.
class ChromaFade {
 public:
  explicit ChromaFade(const Region& region) : ChromaFade(region.format, WordLevels(region)) {}

  /// How far a site's dimmest luma passes the start of the fade. Mostly it is not positive.
  HWY_INLINE Signed excess(Signed boost, Signed dimmest) const {
    const Signed signal = hn::Min(hn::Sub(dimmest, black_), white_);
    return hn::SaturatedAdd(boosted(signal, boost), hn::Sub(signal, start_));
  }

  /// The boost for chroma.
  HWY_INLINE Signed lower(Signed boost, Signed excess, WordMatrix::Two chroma) const {
    const Channels<3> offsets = matrix_.offsets(chroma);
    const Signed depth =
        hn::Max(hn::Max(hn::Neg(least(offsets)), hn::ShiftRight<3>(greatest(offsets))), word(1));
    const Signed over = hn::Max(excess, hn::Zero(kSigned));
    const auto ratio = [&](int half) DV_INLINE_LAMBDA {
      return min(to_real(over, half) / to_real(depth, half) * kWordUnit, 3.0 * kWordUnit);
    };
    return hn::Sub(boost,
                   as_signed(hn::Min(as_words(from_reals(ratio(0), ratio(1))), factor_of(boost))));
  }

 private:
  ChromaFade(const Format& format, const WordLevels& levels)
      : matrix_(format),
        black_(word(levels.black)),
        white_(word(levels.white)),
        start_(word(levels.white * DV_FADE_START)) {}

  WordMatrix matrix_;
  Signed black_, white_, start_;
};

class YccMultiplier {
 public:
  HWY_NOINLINE explicit YccMultiplier(const Region& region)
      : YccMultiplier(region, WordLevels(region)) {}

  /// glsl/scaling.glsl, for one gain. The results are within the range of the codes.
  template <class A>
  HWY_INLINE void scale(const WordShader& shader, Block& block, int site) const {
    constexpr int kPixels = 2 * A::kRows;
    constexpr int kChromas = A::kSubsampled ? 1 : A::kPacking == Packing::kFull ? 2 : 0;
    const Block in = block;
    const auto boost_at = [&](int pixel)
                              DV_INLINE_LAMBDA { return shader.gains().at(0, site, pixel); };
    Signed boosts[2] = {
        A::kSubsampled ? mean_of<2>(boost_at(0), boost_at(kPixels - 1)) : boost_at(0), boost_at(1)};
    Signed peak = hn::Zero(kSigned);
    for (int pixel = 0; pixel < kPixels; ++pixel) {
      Signed& luma = block.first[pixel];
      luma = hn::SaturatedAdd(luma, boosted(signal(luma), boost_at(pixel)));
      peak = pixel == 0 ? luma : hn::Max(peak, luma);
    }
    // In most vectors nothing passes white, and a branch costs less than the limits.
    if (HWY_UNLIKELY(any_greater(peak, white_code_))) {
      Signed dimmest = in.first[0];
      for (int pixel = 0; pixel < kPixels; ++pixel) {
        block.first[pixel] = hn::Min(block.first[pixel], hn::Max(in.first[pixel], white_code_));
        dimmest = hn::Min(dimmest, in.first[pixel]);
      }
      const auto fade = [&](int i) DV_INLINE_LAMBDA {
        const Signed excess = fade_.excess(boosts[i], A::kSubsampled ? dimmest : in.first[i]);
        if (!any_greater(excess, hn::Zero(kSigned))) return;
        boosts[i] = fade_.lower(boosts[i], excess, {in.second[i], in.third[i]});
      };
      if (kChromas > 0) fade(0);
      if (kChromas > 1) fade(1);
    }
    for (int i = 0; i < kChromas; ++i) {
      block.second[i] =
          hn::Clamp(saturated(in.second[i], boosts[i]), lowest_chroma_, highest_chroma_);
      block.third[i] =
          hn::Clamp(saturated(in.third[i], boosts[i]), lowest_chroma_, highest_chroma_);
    }
  }

  /// Whether the tint is about the same for all the pixels of a site, and no creative vignette
  /// brightens them.
  static bool can_tint(const Region& region) {
    constexpr float kError = 0.3F;  // In codes of 8 bits, or of 10.
    const GainTable& table = region.table;
    const float error =
        table.tint_slope() * std::min(region.format.luma.span, 1023.0F) * reach(region);
    return region.multiplies_ycc() && table.farthest_look() <= 1 && error < kError;
  }

  /// dv_multiply, as green's gain and a matrix for the rest. Returns false, with the block spoilt,
  /// if white or dv_keep_white has a say.
  template <int kCount>
  HWY_INLINE bool tint(const WordShader& shader, Block& block, int site, int first) const {
    const WordGains& gains = shader.gains();
    const WordMatrix& matrix = shader.matrix();
    const auto green = [&](int i) DV_INLINE_LAMBDA { return gains.at(1, site, first + i); };
    Signed* luma = block.first + first;
    Signed& u = block.second[first];
    Signed& v = block.third[first];
    const Channels<3> boosts{{gains.at(0, site, first), green(0), gains.at(2, site, first)}};
    const Channels<3> offsets = matrix.offsets({u, v});

    Signed top = luma[0];
    for (int i = 1; i < kCount; ++i) top = hn::Max(top, luma[i]);
    const auto bound = [&](Signed offset, Signed boost) DV_INLINE_LAMBDA {
      const Signed in = hn::Add(signal(top), offset);
      return hn::SaturatedAdd(in, hn::Max(boosted(in, boost), clip_margin_));
    };
    if (HWY_UNLIKELY(any_greater(greatest(each(bound, offsets, boosts)), ceiling_))) return false;

    const auto average = [](Signed a, Signed b) DV_INLINE_LAMBDA {
      return as_signed(hn::AverageRound(as_words(a), as_words(b)));
    };
    Signed mean = signal(luma[0]);
    if constexpr (kCount > 1) mean = average(mean, signal(luma[1]));
    if constexpr (kCount > 2) mean = average(mean, average(signal(luma[2]), signal(luma[3])));
    const auto tint = WordMatrix::differences(boosts);
    const WordMatrix::Two rest{boosted(hn::Add(mean, offsets[0]), tint.first),
                               boosted(hn::Add(mean, offsets[2]), tint.second)};
    const Signed luma_tint = matrix.luma(tint);
    const Signed lift = hn::Sub(matrix.luma(rest), boosted(mean, luma_tint));
    for (int i = 0; i < kCount; ++i) {
      luma[i] =
          hn::Add(hn::Add(luma[i], lift), boosted(signal(luma[i]), hn::Add(green(i), luma_tint)));
    }
    const Signed boost = mean_of<kCount>(green(0), green(kCount - 1));
    u = saturated(u, boost);
    v = saturated(v, boost);
    matrix.add_chroma(rest, u, v);
    if (has_look_) {
      const auto look = [&](int i) DV_INLINE_LAMBDA { return gains.look_at(site, first + i); };
      for (int i = 0; i < kCount; ++i)
        luma[i] = hn::Add(luma[i], boosted(signal(luma[i]), look(i)));
      // Chroma may lie too far out for saturated().
      const Signed neutral = hn::Set(kSigned, kWordUnit / 2);
      const Signed mean_look = mean_of<kCount>(look(0), look(kCount - 1));
      u = hn::Add(u, boosted(hn::SaturatedSub(u, neutral), mean_look));
      v = hn::Add(v, boosted(hn::SaturatedSub(v, neutral), mean_look));
    }
    return true;
  }

 private:
  YccMultiplier(const Region& region, const WordLevels& levels)
      : has_look_(region.table.has_look()),
        fade_(region),
        black_(as_words(word(levels.black))),
        white_code_(word(levels.black + levels.white)),
        lowest_chroma_(chroma_code(region.format, std::ceil(-region.format.chroma.span / 2))),
        highest_chroma_(chroma_code(region.format, std::floor(region.format.chroma.span / 2))),
        ceiling_(word(levels.white / (1 + 2 * reach(region) *
                                              (region.table.slope() + region.table.tint_slope())))),
        clip_margin_(word(levels.white * (1 - nearly_clipped(region.table.lowest())))) {}

  static Signed chroma_code(const Format& format, double signal) {
    return word(std::ldexp(format.chroma.zero + signal, kWordBits - format.depth));
  }
  /// Pixels from a site's first to its middle.
  static float reach(const Region& region) {
    const Layout& layout = region.format.layout;
    return std::hypot(layout.shift_x, layout.shift_y * (region.format.is_woven() ? 2 : 1)) / 2;
  }

  HWY_INLINE Signed signal(Signed luma) const {
    return as_signed(hn::SaturatedSub(as_words(luma), black_));
  }

  template <int kCount>
  static HWY_INLINE Signed mean_of(Signed first, Signed last) {
    return kCount == 1 ? first : hn::Add(first, hn::ShiftRight<1>(hn::Sub(last, first)));
  }

  static HWY_INLINE Signed saturated(Signed chroma, Signed boost) {
    return hn::SaturatedAdd(chroma, times(WordMatrix::twice(chroma), boost));
  }

  bool has_look_;
  ChromaFade fade_;
  Words black_;
  Signed white_code_, lowest_chroma_, highest_chroma_;
  Signed ceiling_;      ///< White, less what the gain varies by within a site.
  Signed clip_margin_;  ///< From where dv_keep_white may start, to white.
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
