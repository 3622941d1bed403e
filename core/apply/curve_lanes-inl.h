// Highway includes this once for each target.
#if defined(DV_APPLY_CURVE_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_CURVE_LANES_INL_H
#undef DV_APPLY_CURVE_LANES_INL_H
#else
#define DV_APPLY_CURVE_LANES_INL_H
#endif

#include "apply/octave_curve.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// An OctaveCurve in registers.
class CurveLanes {
 public:
  /// Whether two vectors hold all the octaves.
  static constexpr bool kFits = 2 * kLanes >= OctaveCurve::kOctaves;

  HWY_INLINE explicit CurveLanes(const OctaveCurve& curve)
      : scale_(curve.scale), offset_(curve.offset) {
    for (int k = 0; k < kTerms; ++k) {
      first_[k] = hn::Load(kFloats, curve.terms[k].data());
      second_[k] = kSplit ? hn::Load(kFloats, curve.terms[k].data() + kLanes) : first_[k];
    }
  }

  /// `x` must lie within the curve.
  HWY_INLINE real operator()(real x) const {
    const hn::RebindToSigned<Floats> ints;
    const auto bits = hn::BitCast(ints, (x * scale_ + offset_).lanes);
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

 private:
  static constexpr int kTerms = OctaveCurve::kTerms;
  static constexpr bool kSplit = kLanes < OctaveCurve::kOctaves;

  real scale_, offset_;
  hn::Vec<Floats> first_[kTerms];
  hn::Vec<Floats> second_[kTerms];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
