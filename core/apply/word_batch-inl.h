// The steps of the word path that are too long for one loop: tables and soft highlights.
// Highway includes this once for each target.
#if defined(DV_APPLY_WORD_BATCH_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_BATCH_INL_H
#undef DV_APPLY_WORD_BATCH_INL_H
#else
#define DV_APPLY_WORD_BATCH_INL_H
#endif

#include "core/apply/lookahead.h"
#include "core/apply/word_shader-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// WordCurve::at(), with the curve in registers.
template <bool kEven>
class CurveLanes {
 public:
  HWY_INLINE explicit CurveLanes(const WordCurve& curve)
      : terms_{table(curve.terms[0]), table(curve.terms[1]), table(curve.terms[2]),
               table(curve.terms[3])},
        middles_(table(curve.middles)),
        scales_(table(curve.scales)),
        ends_(table(curve.ends)),
        next_ends_(hn::CombineShiftRightBytes<1>(kBytes, ends_, ends_)),
        fourth_end_(hn::Set(kSigned, curve.ends[3])) {}

  HWY_INLINE Signed operator()(Signed argument) const {
    const Bytes piece = find(argument);
    constexpr int kToTop = 16 - kWordBits + WordCurve::kPieceBits;
    const Signed place =
        kEven ? hn::Xor(hn::ShiftLeft<kToTop>(argument), hn::Set(kSigned, INT16_MIN))
              : hn::Mul(hn::Sub(argument, look_up(middles_, piece)), look_up(scales_, piece));
    Signed sum = look_up(terms_[WordCurve::kTerms - 1], piece);
    for (int k = WordCurve::kTerms - 2; k >= 0; --k) {
      sum = hn::Add(look_up(terms_[k], piece), times(sum, place));
    }
    return sum;
  }

 private:
  static HWY_INLINE Bytes table(const WordCurve::Column& column) {
    return hn::LoadDup128(kBytes, column.bytes.data());
  }
  static HWY_INLINE Signed look_up(Bytes column, Bytes piece) {
    return hn::BitCast(kSigned, hn::TableLookupBytes(column, piece));
  }

  /// Where the two bytes of the piece's word lie in a Column.
  HWY_INLINE Bytes find(Signed argument) const {
    const Signed first = hn::Set(kSigned, WordCurve::kPieces << 8);
    if constexpr (kEven) {
      const Signed piece = hn::ShiftRight<kWordBits - WordCurve::kPieceBits>(argument);
      return hn::BitCast(kBytes, hn::Add(hn::Mul(piece, hn::Set(kSigned, 0x0101)), first));
    }
    // A binary search. All bits of a true comparison are set, so each of its bytes is -1.
    const auto passes = [&](Signed end) HWY_ATTR {
      return hn::BitCast(kBytes, hn::VecFromMask(kSigned, hn::Gt(argument, end)));
    };
    Bytes piece = hn::OrAnd(hn::BitCast(kBytes, first), passes(fourth_end_), hn::Set(kBytes, 4));
    piece = hn::OrAnd(piece, passes(look_up(next_ends_, piece)), hn::Set(kBytes, 2));
    return hn::Sub(piece, passes(look_up(ends_, piece)));
  }

  Bytes terms_[WordCurve::kTerms];
  Bytes middles_, scales_, ends_, next_ends_;
  Signed fourth_end_;
};

/// Corrects some pixels in short loops, in which the processor overlaps many vectors. In one long
/// loop it would wait on its own results.
class WordBatch {
 public:
  static constexpr int kCapacity = 1024;

  WordBatch(const Region& region, Lookahead& lookahead)
      : plan_(region.words),
        lookahead_(lookahead),
        levels_(region),
        channels_(region.format.components()),
        tinted_(region.table.is_tinted()) {}

  HWY_INLINE void put(int at, const Colour& signal, const Colour& boost, bool tinted) {
    store(signal.r, signals_[0] + at);
    store(signal.g, signals_[1] + at);
    store(signal.b, signals_[2] + at);
    store(boost.r, boosts_[0] + at);
    if (!tinted) return;
    store(boost.g, boosts_[1] + at);
    store(boost.b, boosts_[2] + at);
  }

  /// Only red, for grey.
  HWY_INLINE Colour get(int at) const {
    return {load(signals_[0] + at), load(signals_[1] + at), load(signals_[2] + at)};
  }

  HWY_NOINLINE void correct(const WordShader shader, int count) {
    if (plan_.shoulder) roll_off(*plan_.shoulder, count);
    for (int c = 0; c < channels_; ++c) {
      const int16_t* boosts = boosts_[tinted_ ? c : 0];
      if (plan_.tables) {
        decode(plan_.tables->decode, signals_[c], count);
        encode(*plan_.tables, boosts, signals_[c], count);
      } else {
        for (int i = 0; i < count; i += kSites) {
          const Signed signal = load(signals_[c] + i);
          store(shader.limit(WordShader::multiply(signal, load(boosts + i)), signal),
                signals_[c] + i);
        }
      }
    }
  }

 private:
  /// Calls work(curve, i) for each vector of `count` words. These loops take most of a row's time,
  /// so they ask for the next row.
  template <class Work>
  HWY_INLINE void for_each_vector(const WordCurve& curve, int count, Work work) const {
    const auto loop = [&](const auto& lanes) HWY_ATTR {
      constexpr int kBetweenFetches = 128;
      for (int i = 0; i < count;) {
        lookahead_.fetch_some();
        for (const int end = std::min(i + kBetweenFetches, count); i < end; i += kSites)
          work(lanes, i);
      }
    };
    curve.even ? loop(CurveLanes<true>(curve)) : loop(CurveLanes<false>(curve));
  }

  /// Leaves in `signals` what lies below black or above white, for encode() to carry over.
  HWY_NOINLINE void decode(const WordCurve& table, int16_t* signals, int count) {
    const Signed white = word(levels_.white);
    for_each_vector(table, count, [&](const auto& curve, int i) HWY_ATTR {
      const Signed signal = load(signals + i);
      const Signed inside = hn::Clamp(signal, hn::Zero(kSigned), white);
      store(hn::Sub(signal, inside), signals + i);
      store(curve(inside), values_ + i);
    });
  }

  HWY_NOINLINE void encode(const WordTables& tables, const int16_t* boosts, int16_t* signals,
                           int count) const {
    const Words white_value = as_words(word(tables.white_value));
    for_each_vector(tables.encode, count, [&](const auto& curve, int i) HWY_ATTR {
      const Words value = hn::MulHigh(as_words(load(values_ + i)), factor_of(load(boosts + i)));
      const Signed inside = curve(as_signed(hn::Min(value, white_value)));
      store(hn::Add(inside, load(signals + i)), signals + i);
    });
  }

  /// Lowers the boosts by dv_shoulder. That divides, so it works in floats, and only on the vectors
  /// in which a pixel reaches the shoulder.
  HWY_NOINLINE void roll_off(const WordShoulder& plan, int count) {
    for (int i = 0; i < count; i += kSites) store(brightest(get(i)), values_ + i);
    double white_value = levels_.white;
    if (plan_.tables) {
      decode(plan_.tables->decode, values_, count);
      for (int i = 0; i < count; i += kSites) {
        store(as_signed(hn::ShiftRight<2>(as_words(load(values_ + i)))), values_ + i);
      }
      white_value = plan_.tables->white_value;
    }

    int16_t* boosts = boosts_[0];
    const Signed shoulder = word(white_value * std::pow(DV_SHOULDER, 1 / plan_.gamma));
    const auto bends = [&](int i) HWY_ATTR {
      const Signed peak = load(values_ + i);
      const Signed boost = load(boosts + i);
      return hn::And(hn::Gt(WordShader::add_product(peak, peak, boost), shoulder),
                     hn::Gt(boost, hn::Zero(kSigned)));
    };
    int starts[kCapacity / kSites];
    int found = 0;
    for (int i = 0; i < count; i += kSites) {
      starts[found] = i;
      found += hn::AllFalse(kSigned, bends(i)) ? 0 : 1;
    }

    const Polynomial power(plan.power);
    const real per_white = 1 / white_value;
    const real per_factor = 1 / plan.highest_factor;
    const real per_boost = 1 / plan.highest_factor / kWordUnit;
    const real highest_gain = plan.highest_gain;
    for (int n = 0; n < found; ++n) {
      for (int half = 0; half < 2; ++half) {
        const real peak = to_real(load(values_ + starts[n]), half) * per_white;
        const real share = to_real(load(boosts + starts[n]), half) * per_boost + per_factor;
        store(dv_shoulder(power(min(peak, 1.0)), power(share) * highest_gain),
              gains_ + n * kSites + half * kLanes);
      }
    }

    const Polynomial root(plan.root);
    for (int n = 0; n < found; ++n) {
      const auto lowered = [&](int half) HWY_ATTR {
        const real factor = root(sqrt(load(gains_ + n * kSites + half * kLanes)));
        return hn::BitCast(kQuads, (factor * kWordUnit + (kRounder - kWordUnit)).lanes);
      };
      const auto both =
          hn::OrAnd(hn::ShiftLeft<16>(lowered(1)), lowered(0), hn::Set(kQuads, 0xFFFF));
      const int i = starts[n];
      store(hn::IfThenElse(bends(i), hn::BitCast(kSigned, both), load(boosts + i)), boosts + i);
    }
  }

  /// The words at even places, or for `half` = 1 those at odd places.
  static HWY_INLINE real to_real(Signed words, int half) {
    const auto quads = hn::BitCast(hn::RebindToSigned<Floats>(), words);
    return hn::ConvertTo(kFloats, hn::ShiftRight<16>(half == 1 ? quads : hn::ShiftLeft<16>(quads)));
  }

  struct Polynomial {
    HWY_INLINE explicit Polynomial(const std::array<double, WordShoulder::kTerms>& of)
        : terms{of[0], of[1], of[2], of[3], of[4], of[5]} {}
    /// In Estrin's order.
    HWY_INLINE real operator()(real x) const {
      const real x2 = x * x;
      return terms[0] + x * terms[1] +
             x2 * (terms[2] + x * terms[3] + x2 * (terms[4] + x * terms[5]));
    }
    real terms[WordShoulder::kTerms];
  };

  const WordPlan& plan_;
  Lookahead& lookahead_;
  WordLevels levels_;
  int channels_;
  bool tinted_;
  HWY_ALIGN int16_t signals_[3][kCapacity];
  HWY_ALIGN int16_t boosts_[3][kCapacity];
  HWY_ALIGN int16_t values_[kCapacity];
  HWY_ALIGN float gains_[kCapacity];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
