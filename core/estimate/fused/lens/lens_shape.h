// Three numbers describe the fall-off of nearly any lens, and three each the tint of red and blue.
#pragma once

#include <Eigen/Core>

#include "core/estimate/fused/learnt/lens_components.h"

namespace dv {

/// The loss is Σ shape[k] Bₖ(r) stops. The components Bₖ are orthonormal over a frame, so a shape's
/// norm is its RMS loss in stops. Its first number is the *amount*, and the others are the *form*.
/// With no form it is Lensfun's usual curve, whose corner loses 2.8 times the amount.
using Shape = Eigen::Vector3d;

/// Red and blue are measured in stops over green.
enum Channel { kLuminance, kRed, kBlue, kChannels };

/// Colour shading: a Shape for what red loses beyond green, and one for blue. Its components are
/// its own: the first levels off toward the rim, and they are orthonormal about their means.
using Tint = Eigen::Matrix<double, 3, 2>;

/// The share of an image circle's radius that is fitted. Its rim is the mount, not the glass.
constexpr double kInsideRim = 0.9;

/// Takes a channel's Shape to the same curve in the components of the luminance.
inline Eigen::Matrix3d basis_of(int channel) {
  if (channel == kLuminance) return Eigen::Matrix3d::Identity();
  return Eigen::Map<const Eigen::Matrix3d>(learnt::kTintComponents);
}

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
