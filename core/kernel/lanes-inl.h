// The kernel as SIMD C++, one pixel to a lane. Highway includes this once for each target.
#if defined(DV_KERNEL_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_KERNEL_LANES_INL_H
#undef DV_KERNEL_LANES_INL_H
#else
#define DV_KERNEL_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <numbers>

#include "core/kernel/kernel_transfer.h"

/// For a lambda in an inner loop.
#define DV_INLINE_LAMBDA HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
inline constexpr Floats kFloats;
inline constexpr int kLanes = hn::MaxLanes(kFloats);

/// A vector that reads like a GLSL float.
struct real {
  HWY_INLINE real(hn::Vec<Floats> vector) : lanes(vector) {}
  HWY_INLINE real(double scalar) : lanes(hn::Set(kFloats, static_cast<float>(scalar))) {}
  hn::Vec<Floats> lanes;
};

struct vec3 {
  HWY_INLINE vec3(real first, real second, real third) : x(first), y(second), z(third) {}
  real x, y, z;
};

/// Adding this leaves the nearest integer in the low bits of a float's mantissa.
inline constexpr double kRounder = 3 << 22;

using Condition = hn::Mask<Floats>;

HWY_INLINE real load(const float* from) { return hn::LoadU(kFloats, from); }
HWY_INLINE void store(real value, float* to) { hn::StoreU(value.lanes, kFloats, to); }

HWY_INLINE real operator+(real a, real b) { return hn::Add(a.lanes, b.lanes); }
HWY_INLINE real operator-(real a, real b) { return hn::Sub(a.lanes, b.lanes); }
HWY_INLINE real operator*(real a, real b) { return hn::Mul(a.lanes, b.lanes); }
HWY_INLINE real operator/(real a, real b) { return hn::Div(a.lanes, b.lanes); }
HWY_INLINE Condition operator<(real a, real b) { return hn::Lt(a.lanes, b.lanes); }
HWY_INLINE Condition operator>(real a, real b) { return hn::Gt(a.lanes, b.lanes); }

HWY_INLINE real pick(Condition c, real a, real b) { return hn::IfThenElse(c, a.lanes, b.lanes); }
HWY_INLINE real min(real a, real b) { return hn::Min(a.lanes, b.lanes); }
HWY_INLINE real max(real a, real b) { return hn::Max(a.lanes, b.lanes); }
HWY_INLINE real sqrt(real x) { return hn::Sqrt(x.lanes); }

// Highway's own Exp and Log take three times as long, and the kernel does little else. These are
// right to 2e-7, by polynomials in Estrin's order, which waits least on its own results.

/// Never less than 2^-100: denormal numbers would slow every later step.
HWY_INLINE real exp2(real x) {
  const hn::RebindToSigned<Floats> ints;
  const real bounded = min(max(x, -100.0), 126.0);
  const real whole = bounded + kRounder;
  const real t = bounded - (whole - kRounder);
  const real t2 = t * t;
  const real power = (1.0 + t * 0.693147188) + t2 * ((0.240223483 + t * 0.0555035702) +
                                                     t2 * (0.00966642168 + t * 0.00133909147));
  const auto exponent = hn::ShiftLeft<23>(hn::BitCast(ints, whole.lanes));
  return hn::BitCast(kFloats, hn::Add(hn::BitCast(ints, power.lanes), exponent));
}

/// For positive, normal numbers.
HWY_INLINE real log2(real x) {
  const hn::RebindToSigned<Floats> ints;
  const auto bits = hn::BitCast(ints, x.lanes);
  const auto root_half = hn::BitCast(ints, hn::Set(kFloats, std::numbers::sqrt2_v<float> / 2));
  const auto octave = hn::ShiftRight<23>(hn::Sub(bits, root_half));
  const real t = real(hn::BitCast(kFloats, hn::Sub(bits, hn::ShiftLeft<23>(octave)))) - 1.0;
  const real t2 = t * t;
  const real low = (1.44269496 + t * -0.72135277) + t2 * (0.480924114 + t * -0.360241378);
  const real high = (0.287072749 + t * -0.248827136) + t2 * (0.234237117 + t * -0.146220883);
  return real(hn::ConvertTo(kFloats, octave)) + t * (low + t2 * t2 * high);
}

HWY_INLINE real exp(real x) { return exp2(x * std::numbers::log2e); }
HWY_INLINE real log(real x) { return log2(x) * std::numbers::ln2; }
HWY_INLINE real pow(real x, real y) { return exp2(y * log2(max(x, 1e-30))); }

HWY_INLINE real look_up(const ResponseCurve& curve, int column, real place) {
  const hn::RebindToSigned<Floats> ints;
  const real position = place * ResponseCurve::kIntervals;
  // Clamped as integers, so that NaN too reads within the table.
  const auto index = hn::Clamp(hn::ConvertTo(ints, position.lanes), hn::Zero(ints),
                               hn::Set(ints, ResponseCurve::kIntervals - 1));
  const float* line = curve.texels() + 2 * column;
  const real rise = hn::GatherIndex(kFloats, line + 1, hn::ShiftLeft<2>(index));
  return real(hn::GatherIndex(kFloats, line, hn::ShiftLeft<2>(index))) +
         rise * (position - hn::ConvertTo(kFloats, index));
}

#define DV_FUNCTION HWY_INLINE
#include "glsl/kernel.glsl"
#undef DV_FUNCTION

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
