// Highway includes this once for each target.
#if defined(DV_APPLY_CURVE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_CURVE_LANES_INL_H
#undef DV_APPLY_CURVE_LANES_INL_H
#else
#define DV_APPLY_CURVE_LANES_INL_H
#endif

#include "core/apply/octave_curve.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// min() and max() against a bound that is not negative. Floats then order as their bits do, and
// comparing integers leaves the units that multiply to the polynomials.
HWY_INLINE real least(real x, real bound) {
  const hn::RebindToSigned<Floats> ints;
  return hn::BitCast(kFloats, hn::Min(hn::BitCast(ints, x.lanes), hn::BitCast(ints, bound.lanes)));
}
HWY_INLINE real greatest(real x, real bound) {
  const hn::RebindToSigned<Floats> ints;
  return hn::BitCast(kFloats, hn::Max(hn::BitCast(ints, x.lanes), hn::BitCast(ints, bound.lanes)));
}

/// An OctaveCurve in registers.
class CurveLanes {
 public:
  /// Whether two vectors hold all the octaves.
  static constexpr bool kFits = 2 * kLanes >= OctaveCurve::kOctaves;

  HWY_INLINE explicit CurveLanes(const OctaveCurve& curve)
      : scale_(curve.scale), offset_(curve.offset), end_(curve.end) {
    for (int k = 0; k < kTerms; ++k) {
      first_[k] = hn::LoadU(kFloats, curve.terms[k].data());
      second_[k] = kSplit ? hn::LoadU(kFloats, curve.terms[k].data() + kLanes) : first_[k];
    }
  }

  /// `x` must lie within the curve.
  HWY_INLINE real operator()(real x) const { return at(x * scale_ + offset_); }

  /// For an argument that includes the scale. Past its end the curve stays level.
  HWY_INLINE real at_scaled(real scaled) const { return at(least(scaled + offset_, end_)); }

 private:
  HWY_INLINE real at(real x) const {
    const hn::RebindToSigned<Floats> ints;
    const auto bits = hn::BitCast(ints, x.lanes);
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3  // These ignore an index's high bits.
    const decltype(hn::IndicesFromVec(kFloats, bits)) octave{hn::ShiftRight<23>(bits).raw};
#else
    const auto octave =
        hn::IndicesFromVec(kFloats, hn::And(hn::ShiftRight<23>(bits), hn::Set(ints, kLanes - 1)));
#endif
    const auto upper = hn::RebindMask(kFloats, hn::TestBit(bits, hn::Set(ints, kLanes << 23)));
    const auto term = [&](int k) HWY_ATTR -> real {
      const real first = hn::TableLookupLanes(first_[k], octave);
      return kSplit ? pick(upper, hn::TableLookupLanes(second_[k], octave), first) : first;
    };
    return term(0) + x * (term(1) + x * (term(2) + x * (term(3) + x * term(4))));
  }

  static constexpr int kTerms = OctaveCurve::kTerms;
  static constexpr bool kSplit = kLanes < OctaveCurve::kOctaves;

  real scale_, offset_, end_;
  hn::Vec<Floats> first_[kTerms];
  hn::Vec<Floats> second_[kTerms];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
