// What tracks say about the lens. A point seen at two places changes in level by the difference
// in fall-off between them, plus the change in exposure. That assumes nothing about the scene.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/estimate/fused/lens/lens_shape.h"
#include "core/frame/geometry.h"

namespace dv {

/// 1 / σ² for each component, of a prior that holds a fit together yet admits any lens.
inline Eigen::Vector3d shape_precision() {
  const Eigen::Vector3d spread(2, 0.08, 0.03);  // RMS stops.
  return spread.cwiseAbs2().cwiseInverse();
}

/// The log-likelihood `gradient · shape - shape · information · shape / 2`.
struct ShapeEvidence {
  Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();

  struct Fit {
    Shape shape;
    double sigma;  ///< Of the amount.
  };
  /// With only a loose hold on the form.
  Fit fit() const;
};

/// Where a Shape lies on the frame. Frame coordinates are half-diagonals from the middle.
struct Placement {
  Eigen::Vector2d center = Eigen::Vector2d::Zero();
  double squeeze = 1;
  double radius = 1;  ///< Of the picture.

  double squared_radius(const Eigen::Vector2d& at) const {
    return ((at - center).cwiseQuotient(Eigen::Vector2d(squeeze, 1)) / radius).squaredNorm();
  }
};

/// Normal equations for the loss as any polynomial of degree six in the frame's x and y. Every
/// Shape at every Placement is one of those, so the sums can be kept before the centre is known.
struct MotionEvidence {
  static constexpr int kTerms = 27;
  using Terms = Eigen::Matrix<double, kTerms, 1>;

  static Terms terms_at(const Eigen::Vector2d& at);

  /// Keeps a share of what there is, and adds `more`.
  void accumulate(double keep, const MotionEvidence& more);

  /// With the error that no amount of the same motion removes.
  ShapeEvidence about(const Placement& placement, double extra_bias = 0) const;

  /// The centre that fits best, if it fits clearly better than the middle of the frame. `toned`
  /// says that the camera has a tone curve.
  std::optional<Eigen::Vector2d> find_center(const Placement& current, bool toned) const;

  Eigen::Matrix<double, kTerms, kTerms> information = Eigen::Matrix<double, kTerms, kTerms>::Zero();
  Terms gradient = Terms::Zero();
  double weight = 0;         ///< The information on the amount.
  double weighted_bias = 0;  ///< Sum of weight × the amount by which such motion may mislead.
};

}  // namespace dv
