// The kernel as scalar C++ in double precision: what every other path is measured against.
#pragma once

#include <cmath>
#include <glm/common.hpp>
#include <glm/vec3.hpp>

#include "core/kernel/kernel_transfer.h"

namespace dv::reference {

using real = double;
using vec3 = glm::dvec3;
using glm::max;
using glm::min;
using std::exp;
using std::log;
using std::pow;
using std::sqrt;

inline real pick(bool condition, real yes, real no) { return condition ? yes : no; }
inline real look_up(const ResponseCurve& curve, int column, real place) {
  return curve.look_up(column, place);
}

#define DV_FUNCTION inline
#include "glsl/kernel.glsl"
#include "glsl/scaling.glsl"
#undef DV_FUNCTION

}  // namespace dv::reference
