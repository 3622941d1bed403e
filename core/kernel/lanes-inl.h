// The kernel as SIMD C++, one pixel to a lane. Highway includes this once for each target.
#if defined(DV_KERNEL_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_KERNEL_LANES_INL_H
#undef DV_KERNEL_LANES_INL_H
#else
#define DV_KERNEL_LANES_INL_H
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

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
HWY_INLINE real exp(real x) { return hn::Exp(kFloats, x.lanes); }
HWY_INLINE real log(real x) { return hn::Log(kFloats, x.lanes); }

/// Never returns less than e^-70: denormal numbers would slow every later step.
HWY_INLINE real pow(real x, real y) { return exp(max(y * log(max(x, 1e-30)), -70.0)); }

#define DV_FUNCTION HWY_INLINE
#include "kernel.glsl"
#undef DV_FUNCTION

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
