#pragma once

#include <array>
#include <span>
#include <vector>

namespace dv {

using Place = std::array<double, 3>;

/// What the value at each of the distinct `known` places counts for at `wanted`. The sum is 1.
///
/// The radial basis function is the distance to the power 1.5. It needs no width to be chosen, and
/// swings less than smoother ones do beside places that lie close together.
std::vector<double> radial_basis_weights(std::span<const Place> known, const Place& wanted);

}  // namespace dv
