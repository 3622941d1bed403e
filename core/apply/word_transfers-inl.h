// dv_correct in words, for each kind of transfer curve. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_TRANSFERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_TRANSFERS_INL_H
#undef DV_APPLY_WORD_TRANSFERS_INL_H
#else
#define DV_APPLY_WORD_TRANSFERS_INL_H
#endif

#include <cmath>

#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// Each transfer's rise(signals, boosts) is what the correction adds to signals, which count from
// the curve's black in code values of kWordBits. Boosts act on values, as WordPlan says.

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

/// Up to white. A signal outside the range has none.
HWY_INLINE Signed room_above(Signed signal, Signed white) {
  return as_signed(hn::SaturatedSub(as_words(white), as_words(signal)));
}

/// Keeps a result from passing white, unless its signal did.
HWY_INLINE Signed limit_rise(Signed rise, Signed signal, Signed white) {
  return hn::Min(rise, hn::Max(hn::SaturatedSub(white, signal), hn::Zero(kSigned)));
}

/// Lowers boosts by dv_shoulder. That divides, so it works in floats, and only on the vectors in
/// which a pixel reaches the shoulder.
class Shoulder {
 public:
  HWY_INLINE Shoulder(const WordPlan& plan, double white)
      : plan_(plan.shoulder ? &*plan.shoulder : nullptr),
        per_white_(static_cast<float>(1 / white)),
        start_(word(white * std::pow(DV_SHOULDER, 1 / plan.gamma))) {}

  explicit operator bool() const { return plan_ != nullptr; }

  HWY_INLINE Signed lower(Signed boost, Signed peak) const {
    const auto bends = hn::And(hn::Gt(hn::SaturatedAdd(peak, boosted(peak, boost)), start_),
                               hn::Gt(boost, hn::Zero(kSigned)));
    if (hn::AllFalse(kSigned, bends)) return boost;
    return hn::IfThenElse(bends, roll_off(peak, boost), boost);
  }

 private:
  HWY_INLINE Signed roll_off(Signed peak, Signed boost) const {
    const WordShoulder& plan = *plan_;
    const auto gain = [&](int half) DV_INLINE_LAMBDA {
      const real value = min(to_real(peak, half) * per_white_, 1.0);
      const real share = (to_real(boost, half) + kWordUnit) * plan.share_of_factor;
      return dv_shoulder(evaluate(plan.power, value),
                         evaluate(plan.power, share) * plan.highest_gain);
    };
    const real roots[2] = {sqrt(gain(0)), sqrt(gain(1))};
    const auto lowered = [&](int half) DV_INLINE_LAMBDA {
      return evaluate(plan.root, roots[half]) * kWordUnit - kWordUnit;
    };
    return from_reals(lowered(0), lowered(1));
  }

  /// In Estrin's order.
  static HWY_INLINE real evaluate(const WordShoulder::Polynomial& terms, real x) {
    const real x2 = x * x;
    return terms[0] + x * terms[1] +
           x2 * (terms[2] + x * terms[3] + x2 * (terms[4] + x * terms[5]));
  }

  const WordShoulder* plan_;
  float per_white_;
  Signed start_;
};

/// A power law, under which signals are values.
class PowerTransfer {
 public:
  explicit PowerTransfer(const Region& region)
      : white_(word(WordLevels(region).white)),
        multiplies_ycc_(region.multiplies_ycc()),
        shoulder_(region.words, WordLevels(region).white) {}

  template <int kCount>
  HWY_INLINE Channels<kCount> rise(const Channels<kCount>& in, Channels<kCount> boosts) const {
    if (shoulder_) boosts = Channels<kCount>::all(shoulder_.lower(boosts[0], greatest(in)));
    const auto multiply = [&](Signed signal, Signed boost) DV_INLINE_LAMBDA {
      return limit_rise(boosted(signal, boost), signal, white_);
    };
    const auto correct = [&](Signed signal, Signed boost) DV_INLINE_LAMBDA {
      const Signed lit = hn::Max(signal, hn::Zero(kSigned));
      return hn::Min(boosted(lit, boost), room_above(lit, white_));
    };
    return multiplies_ycc_ ? each(multiply, in, boosts) : each(correct, in, boosts);
  }

 private:
  Signed white_;
  bool multiplies_ycc_;
  Shoulder shoulder_;
};

/// A WordToe.
class ToeTransfer {
 public:
  ToeTransfer(const WordToe& plan, const WordLevels& levels)
      : ToeTransfer(plan, levels.span, std::round(plan.toe.end * levels.span)) {}

  /// In most vectors no signal is in the toe, and a branch costs less than its arithmetic.
  template <int kCount>
  HWY_INLINE Channels<kCount> rise(const Channels<kCount>& in,
                                   const Channels<kCount>& boosts) const {
    const auto limited = [&](auto rise) DV_INLINE_LAMBDA {
      return each(
          [&](Signed signal, Signed boost)
              DV_INLINE_LAMBDA { return hn::Min(rise(signal, boost), room_above(signal, white_)); },
          in, boosts);
    };
    if (HWY_LIKELY(!any_greater(end_, least(in)))) {
      return limited([&](Signed signal, Signed boost)
                         DV_INLINE_LAMBDA { return above(signal, boost); });
    }
    return limited([&](Signed signal, Signed boost)
                       DV_INLINE_LAMBDA { return anywhere(signal, boost); });
  }

 private:
  static constexpr int kGainBits = 11;

  ToeTransfer(const WordToe& plan, double span, double end)
      : white_(word(span)),
        end_(word(end)),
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
    return boosted(hn::SaturatedAdd(signal, offset_), boost);
  }

  /// On light, with kGainBits of fraction.
  HWY_INLINE Words gain(Signed boost) const {
    const Words k = factor_of(boost);
    return hn::MulHigh(hn::MulHigh(k, k), hn::Add(gain_[0], hn::MulHigh(gain_[1], k)));
  }

  HWY_INLINE Signed anywhere(Signed signal, Signed boost) const {
    const Signed low = hn::Clamp(signal, hn::Zero(kSigned), end_);
    const Signed t = hn::Mul(hn::Sub(end_, low), per_end_);
    const Signed t2 = times(t, t);
    const Signed shortfall = times(
        t2, hn::Add(shortfall_[0], times(t2, hn::Add(shortfall_[1], times(t2, shortfall_[2])))));
    const Signed line =
        as_signed(hn::MulHigh(as_words(hn::ShiftLeft<16 - kGainBits>(low)), gain(boost)));
    return hn::IfThenElse(hn::Lt(hn::Max(line, signal), end_), hn::Sub(line, low),
                          hn::Sub(above(hn::Sub(signal, shortfall), boost), shortfall));
  }

  Signed white_, end_, offset_, per_end_;
  Signed shortfall_[3];
  Words gain_[2];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
