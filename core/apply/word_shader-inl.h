// dv_correct and dv_look in 16-bit words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_SHADER_INL_H
#undef DV_APPLY_WORD_SHADER_INL_H
#else
#define DV_APPLY_WORD_SHADER_INL_H
#endif

#include <cmath>

#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// R'G'B' above black in code values of kWordBits, or a boost for each. A boost is a factor on
/// values, less 1, with kWordBits of fraction.
struct Colour {
  Signed r, g, b;
};

HWY_INLINE Signed brightest(const Colour& colour) {
  return hn::Max(colour.r, hn::Max(colour.g, colour.b));
}

/// The levels of a region's signals, in code values of kWordBits.
struct WordLevels {
  explicit WordLevels(const Region& region)
      : span(std::ldexp(region.format.luma.span, kWordBits - region.format.depth)),
        pedestal(std::round(region.treatment.transfer.black() * span)),
        black(std::ldexp(region.format.luma.zero, kWordBits - region.format.depth) + pedestal),
        white(span - pedestal) {}

  double span;
  double pedestal;  ///< From the format's black to the curve's.
  double black;     ///< Signals count from here.
  double white;
};

/// What all curves share.
class WordShader {
 public:
  HWY_INLINE WordShader(const WordLevels& levels, double lowest_gain)
      : white_(word(levels.white)),
        clipped_(word(DV_CLIPPED * levels.span - levels.pedestal)),
        nearly_clipped_(word(nearly_clipped(lowest_gain) * levels.span - levels.pedestal)) {}

  /// The correction under a power law, before limit().
  static HWY_INLINE Signed multiply(Signed signal, Signed boost) {
    return add_product(signal, hn::Max(signal, hn::Zero(kSigned)), boost);
  }

  /// Keeps a result from passing white, unless its signal did.
  HWY_INLINE Signed limit(Signed result, Signed signal) const {
    return hn::Min(result, hn::Max(signal, white_));
  }
  HWY_INLINE Colour limit(const Colour& out, const Colour& in) const {
    return {limit(out.r, in.r), limit(out.g, in.g), limit(out.b, in.b)};
  }

  static HWY_INLINE Signed add_product(Signed sum, Signed part, Signed boost) {
    const Signed half = times(part, boost);
    return hn::SaturatedAdd(hn::SaturatedAdd(sum, half), half);
  }

  /// limit(), then dv_keep_white.
  HWY_INLINE Colour keep_white(const Colour& result, const Colour& in) const {
    const Signed peak = brightest(in);
    if (HWY_LIKELY(hn::AllFalse(kSigned, hn::Gt(peak, nearly_clipped_)))) {
      return {hn::Min(result.r, white_), hn::Min(result.g, white_), hn::Min(result.b, white_)};
    }
    const Colour out = limit(result, in);
    const Signed clipped = hn::Max(peak, clipped_);
    const Signed top = brightest(out);
    const auto raised = [&](Signed signal, Signed least) HWY_ATTR {
      static_assert(DV_CLIP_SLOPE == 4);
      const Signed under = hn::SaturatedSub(clipped, signal);
      const Signed twice = hn::SaturatedAdd(under, under);
      return hn::Max(least, hn::SaturatedSub(hn::SaturatedSub(top, twice), twice));
    };
    return {raised(in.r, out.r), raised(in.g, out.g), raised(in.b, out.b)};
  }

  /// dv_look. Only one that `brightens` can pass white.
  HWY_INLINE Colour look(const Colour& in, Signed any_boost, bool brightens) const {
    const Signed boost = hn::Max(any_boost, hn::Set(kSigned, -kWordUnit));
    const Colour out{add_product(in.r, in.r, boost), add_product(in.g, in.g, boost),
                     add_product(in.b, in.b, boost)};
    return HWY_UNLIKELY(brightens) ? limit(out, in) : out;
  }

 private:
  /// dv_keep_white raises no signal under this. No curve darkens by more than the gain squared.
  static double nearly_clipped(double lowest_gain) {
    const double kept = std::min(lowest_gain * lowest_gain, 1.0);
    return (DV_CLIP_SLOPE * DV_CLIPPED - 1) / (DV_CLIP_SLOPE - kept);
  }

  Signed white_, clipped_, nearly_clipped_;
};

/// The correction under a WordToe, before WordShader::limit().
class ToeShader {
 public:
  HWY_INLINE ToeShader(const WordToe& plan, const WordLevels& levels)
      : ToeShader(plan, levels.span, std::round(plan.toe.end * levels.span)) {}

  /// In most vectors no signal is in the toe, and a branch costs less than its arithmetic.
  HWY_INLINE Colour operator()(const Colour& in, const Colour& boost, bool tinted) const {
    if (HWY_LIKELY(hn::AllFalse(kSigned, hn::Lt(hn::Min(in.r, hn::Min(in.g, in.b)), end_)))) {
      return {above(in.r, boost.r), above(in.g, boost.g), above(in.b, boost.b)};
    }
    const Words first = gain(boost.r);
    return {anywhere(in.r, boost.r, first), anywhere(in.g, boost.g, tinted ? gain(boost.g) : first),
            anywhere(in.b, boost.b, tinted ? gain(boost.b) : first)};
  }

 private:
  static constexpr int kGainBits = 11;

  HWY_INLINE ToeShader(const WordToe& plan, double span, double end)
      : end_(word(end)),
        offset_(word(plan.toe.offset * span)),
        per_end_(word(std::floor(INT16_MAX / end))),
        shortfall_{term(plan, span, end, 0), term(plan, span, end, 1), term(plan, span, end, 2)},
        gain_{as_words(word(plan.gain[0] * (1 << 15))), as_words(word(plan.gain[1] * (1 << 17)))} {}

  /// Makes up for the rounding of `per_end_`.
  static HWY_INLINE Signed term(const WordToe& plan, double span, double end, int k) {
    const double deepest = end * std::floor(INT16_MAX / end) / 32768;
    return word(span * plan.shortfall[k] / std::pow(deepest, 2 * k + 2));
  }

  HWY_INLINE Signed above(Signed signal, Signed boost) const {
    return WordShader::add_product(signal, hn::SaturatedAdd(signal, offset_), boost);
  }

  /// On light, with kGainBits of fraction.
  HWY_INLINE Words gain(Signed boost) const {
    const Words k = factor_of(boost);
    return hn::MulHigh(hn::MulHigh(k, k), hn::Add(gain_[0], hn::MulHigh(gain_[1], k)));
  }

  HWY_INLINE Signed anywhere(Signed signal, Signed boost, Words light_gain) const {
    const Signed low = hn::Clamp(signal, hn::Zero(kSigned), end_);
    const Signed t = hn::Mul(hn::Sub(end_, low), per_end_);
    const Signed t2 = times(t, t);
    const Signed shortfall = times(
        t2, hn::Add(shortfall_[0], times(t2, hn::Add(shortfall_[1], times(t2, shortfall_[2])))));
    const Signed line =
        as_signed(hn::MulHigh(as_words(hn::ShiftLeft<16 - kGainBits>(low)), light_gain));
    return hn::IfThenElse(hn::Lt(hn::Max(line, signal), end_),
                          hn::Add(line, hn::Min(signal, hn::Zero(kSigned))),
                          above(hn::Sub(signal, shortfall), boost));
  }

  Signed end_, offset_, per_end_;
  Signed shortfall_[3];
  Words gain_[2];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
