// The three ways in which the floating-point path runs the kernel. Highway includes this once for
// each target.
#if defined(DV_APPLY_SHADERS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_SHADERS_INL_H
#undef DV_APPLY_SHADERS_INL_H
#else
#define DV_APPLY_SHADERS_INL_H
#endif

#include <limits>

#include "apply/octave_curve.h"
#include "apply/region.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Floats have room above white, so nothing need be lost.
inline float white_of(const Format& format) {
  return format.is_float() ? std::numeric_limits<float>::max() : 1.0F;
}

/// The kernel as it stands.
class ExactShader {
 public:
  HWY_INLINE explicit ExactShader(const Region& region)
      : treatment_(region.treatment), white_(white_of(region.format)) {}

  HWY_INLINE vec3 operator()(const vec3& code, const vec3& gain) const {
    if (treatment_.show_gain) {
      return {dv_gain_picture(gain.x), dv_gain_picture(gain.y), dv_gain_picture(gain.z)};
    }
    return dv_correct(code, gain, static_cast<int>(treatment_.transfer), treatment_.soft, white_);
  }

 private:
  Treatment treatment_;
  real white_;
};

/// The kernel with its curves compiled away, for a table that acts on code values.
class LinearShader {
 public:
  static bool suits(const Region& region) { return region.treatment.is_multiply(); }

  HWY_INLINE explicit LinearShader(const Region& region) : white_(white_of(region.format)) {}

  HWY_INLINE vec3 operator()(const vec3& code, const vec3& gain) const {
    return dv_correct(code, gain, DV_LINEAR, false, white_);
  }

 private:
  real white_;
};

/// Whether two vectors hold all of an OctaveCurve's octaves.
inline constexpr bool kHasTables = kLanes >= OctaveCurve::kOctaves / 2;

/// The kernel with its curves looked up. `kTinted` if the channels' gains may differ.
template <bool kTinted, bool kSoft, bool kCurved>
class TableShader {
 public:
  static bool suits(const Region& region) {
    constexpr int kDeepest = 12;  // Deeper samples would show the tables' errors.
    const Treatment& treatment = region.treatment;
    return region.format.depth <= kDeepest && !treatment.show_gain && treatment.soft == kSoft &&
           (kCurved || treatment.transfer == Transfer::kBt1886) &&
           region.table.lowest() >= TransferTables::kLeastGain &&
           region.table.highest() < TransferTables::kGreatestGain;
  }

  HWY_INLINE explicit TableShader(const Region& region) : tables_(region.tables) {}

  HWY_INLINE vec3 operator()(const vec3& code, const vec3& gain) const {
    const vec3 value(decode(code.x), decode(code.y), decode(code.z));
    if constexpr (kTinted) {
      static_assert(!kSoft);
      return {encode(code.x, value.x * look_up(tables_.root, gain.x)),
              encode(code.y, value.y * look_up(tables_.root, gain.y)),
              encode(code.z, value.z * look_up(tables_.root, gain.z))};
    }
    real scale = gain.y;
    if (kSoft)
      scale = dv_shoulder(look_up(tables_.power, max(value.x, max(value.y, value.z))), scale);
    scale = look_up(tables_.root, scale);
    return {encode(code.x, value.x * scale), encode(code.y, value.y * scale),
            encode(code.z, value.z * scale)};
  }

 private:
  HWY_INLINE real decode(real code) const {
    return kCurved ? look_up(tables_.decode, code) : min(code, 1.0);
  }

  /// What came in above white or below black is carried over as it is.
  HWY_INLINE real encode(real code, real value) const {
    const real coded = min(kCurved ? look_up(tables_.encode, value) : value, 1.0);
    return pick(code > 0.0, coded + max(code - 1.0, 0.0), code);
  }

  static HWY_INLINE real look_up(const OctaveCurve& curve, real argument) {
    const hn::RebindToSigned<Floats> ints;
    const auto bits =
        hn::BitCast(ints, min(max(argument * curve.scale, curve.lowest), curve.highest).lanes);
    const auto one = hn::BitCast(ints, hn::Set(kFloats, 1));
    const real mantissa = hn::BitCast(kFloats, hn::OrAnd(one, bits, hn::Set(ints, 0x007FFFFF)));
    const auto octave =
        hn::IndicesFromVec(kFloats, hn::And(hn::ShiftRight<23>(bits), hn::Set(ints, kLanes - 1)));
    const auto upper = hn::RebindMask(kFloats, hn::TestBit(bits, hn::Set(ints, kLanes << 23)));
    real sum = 0.0;
    HWY_UNROLL(5)
    for (int k = OctaveCurve::kTerms - 1; k >= 0; --k) {
      const float* terms = curve.terms[k].data();
      real term = hn::TableLookupLanes(hn::Load(kFloats, terms), octave);
      if constexpr (kLanes < OctaveCurve::kOctaves) {
        term = pick(upper, hn::TableLookupLanes(hn::Load(kFloats, terms + kLanes), octave), term);
      }
      sum = k == OctaveCurve::kTerms - 1 ? term : sum * mantissa + term;
    }
    return sum;
  }

  const TransferTables& tables_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
