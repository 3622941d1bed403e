// Made by training/lenses.py from 10961 curves that the Lensfun project's contributors measured
// (CC BY-SA 3.0). Each component's coefficients of r², r⁴ and r⁶.
#pragma once

namespace dv::learnt {

// clang-format off
inline constexpr double kLensComponents[9] = {
    2.46704, -0.614008, 0.995633, -5.22635, 3.33598, 8.54325, 16.4723, -65.3461, 57.3301,
};
// clang-format on

}  // namespace dv::learnt
