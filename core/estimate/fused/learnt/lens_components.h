// Made by training/lenses.py from 10961 curves that the Lensfun project's contributors measured
// (CC BY-SA 3.0). Each component's coefficients of r², r⁴ and r⁶; each component of a tint, in
// terms of those; and their means over a frame and over the fitted part of an image circle.
#pragma once

namespace dv::learnt {

// clang-format off
inline constexpr double kLensComponents[9] = {
    2.46704, -0.614008, 0.995633, -5.22635, 3.33598, 8.54325, 16.4723, -65.3461, 57.3301,
};
inline constexpr double kTintComponents[9] = {
    2.11007, -0.41701, 0.0577857, -1.61996, 1.60748, -0.699101, 1.17384, -0.130839, 1.21226,
};
inline constexpr double kFrameMeans[3] = {
    0.816154, -0.398254, 0.293137,
};
inline constexpr double kCircleMeans[3] = {
    0.997254, -0.249529, -0.00225519,
};
// clang-format on

}  // namespace dv::learnt
