// Three numbers describe the fall-off of nearly any lens.
#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/learnt/lens_components.h"

namespace dv {

/// Weights of the principal components of Lensfun's curves: the loss is Σ shape[k] Bₖ(r) stops.
/// The components are orthonormal over a frame, so a shape's norm is its RMS loss in stops, and
/// the first, the amount, holds 99 % of that. The corner loses 2.7 times the amount.
using Shape = Eigen::Vector3d;

/// Colour shading: the amounts that red and blue lose beyond green's, in RMS stops.
using Tint = Eigen::Array2d;

/// Takes a Shape to the coefficients of r², r⁴ and r⁶.
inline Eigen::Matrix3d shape_to_polynomial() {
  return Eigen::Map<const Eigen::Matrix3d>(learnt::kLensComponents);
}

/// Each component at a squared radius, and its derivative by that.
inline Eigen::Vector3d components_at(double r2) {
  return shape_to_polynomial().transpose() * Eigen::Vector3d(r2, r2 * r2, r2 * r2 * r2);
}
inline Eigen::Vector3d component_slopes_at(double r2) {
  return shape_to_polynomial().transpose() * Eigen::Vector3d(1, 2 * r2, 3 * r2 * r2);
}

}  // namespace dv
