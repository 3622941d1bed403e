#pragma once

#include <Eigen/Core>
#include <Eigen/LU>
#include <cmath>

#include "core/estimate/fused/lens/lens_shape.h"

namespace dv {

/// The log-likelihood `gradient · x − x · information · x / 2`.
template <int Unknowns>
struct NormalEquations {
  using Vector = Eigen::Matrix<double, Unknowns, 1>;
  using Matrix = Eigen::Matrix<double, Unknowns, Unknowns>;

  /// Keeps a share of what there is, and adds a share of `more`.
  void accumulate(double keep, const NormalEquations& more, double share = 1) {
    information = keep * information + share * more.information;
    gradient = keep * gradient + share * more.gradient;
  }

  /// Adds errors that no repeating removes to the covariance: (H⁻¹ + B)⁻¹ = (1 + H B)⁻¹ H.
  NormalEquations with_bias(const Vector& bias) const {
    const Matrix discount =
        Matrix(Matrix::Identity() + information * bias.cwiseAbs2().asDiagonal()).inverse();
    return {discount.lazyProduct(information), discount.lazyProduct(gradient)};
  }

  Matrix information = Matrix::Zero();
  Vector gradient = Vector::Zero();
};

using ShapeEvidence = NormalEquations<3>;

/// 1 / σ² for each component, of a prior that holds a fit together yet admits any lens.
inline Eigen::Vector3d shape_precision() {
  const Eigen::Vector3d spread(3, 0.25, 0.08);  // RMS stops.
  return spread.cwiseAbs2().cwiseInverse();
}

/// The Shape that fits best under that prior.
struct ShapeEstimate {
  explicit ShapeEstimate(const ShapeEvidence& evidence)
      : covariance(
            (evidence.information + Eigen::Matrix3d(shape_precision().asDiagonal())).inverse()),
        shape(covariance * evidence.gradient) {}

  /// Of the amount.
  double sigma() const { return std::sqrt(covariance(0, 0)); }

  Eigen::Matrix3d covariance;
  Shape shape;
};

}  // namespace dv
