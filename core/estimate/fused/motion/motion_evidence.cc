#include "core/estimate/fused/motion/motion_evidence.h"

#include <Eigen/LU>
#include <cmath>

namespace dv {
namespace {

constexpr int kDegree = 6;

/// Of the mean bias b of all pairs, kBiasShare·b + kBiasGrowth·b² is common to them. Good motion
/// errs at random, and poor motion in one direction.
constexpr double kBiasShare = 0.2;
constexpr double kBiasGrowth = 4;

/// The bias of the other two components, for each unit of the amount's.
constexpr double kSecondBias = 0.6;
constexpr double kThirdBias = 0.15;

/// The spread of optical centres, and the farthest that is looked for, in half-diagonals.
constexpr double kCenterSpread = 0.12;
constexpr double kFarthestCenter = 0.4;

/// A nearer centre is not worth the risk, and a search that runs farther has lost its way.
constexpr double kLeastOffset = 0.04;
constexpr double kGreatestOffset = 0.32;

/// The log-likelihood by which another centre must beat the middle, to be taken and to be kept.
constexpr double kToMove = 65;
constexpr double kToStay = 20;

/// Behind a tone curve, a scene's bright side loses less than its dark one, as if the centre lay
/// there. So the evidence for a centre then counts for this share.
constexpr double kTonedTrust = 0.15;

/// Indexed by the powers of x and y.
using Polynomial = Eigen::Matrix<double, kDegree + 1, kDegree + 1>;
using Projection = Eigen::Matrix<double, MotionEvidence::kTerms, 3>;

/// All but the constant, which no difference shows.
MotionEvidence::Terms flatten(const Polynomial& polynomial) {
  MotionEvidence::Terms terms;
  int next = 0;
  for (int x = 0; x <= kDegree; ++x) {
    for (int y = x == 0 ? 1 : 0; x + y <= kDegree; ++y) terms[next++] = polynomial(x, y);
  }
  return terms;
}

/// Each component of a Shape as a polynomial in x and y.
Projection project(const Placement& placement) {
  const double yy = 1 / (placement.radius * placement.radius);
  const double xx = yy / (placement.squeeze * placement.squeeze);
  const double cx = placement.center.x();
  const double cy = placement.center.y();
  Polynomial power = Polynomial::Zero();
  power(0, 0) = 1;
  Projection powers;
  for (int k = 0; k < 3; ++k) {
    const Polynomial last = power;
    power *= xx * cx * cx + yy * cy * cy;
    power.bottomRows<kDegree>() -= 2 * xx * cx * last.topRows<kDegree>();
    power.bottomRows<kDegree - 1>() += xx * last.topRows<kDegree - 1>();
    power.rightCols<kDegree>() -= 2 * yy * cy * last.leftCols<kDegree>();
    power.rightCols<kDegree - 1>() += yy * last.leftCols<kDegree - 1>();
    powers.col(k) = flatten(power);
  }
  return powers * shape_to_polynomial();
}

ShapeEvidence face_value(const MotionEvidence& evidence, const Placement& placement) {
  const Projection projection = project(placement);
  const Projection weighted = evidence.information.lazyProduct(projection);
  return {projection.transpose().lazyProduct(weighted), projection.transpose() * evidence.gradient};
}

}  // namespace

ShapeEvidence::Fit ShapeEvidence::fit() const {
  const Eigen::Matrix3d covariance =
      (information + Eigen::Matrix3d(shape_precision().asDiagonal())).inverse();
  return {covariance * gradient, std::sqrt(covariance(0, 0))};
}

MotionEvidence::Terms MotionEvidence::terms_at(const Eigen::Vector2d& at) {
  Eigen::Matrix<double, kDegree + 1, 2> powers;
  powers.row(0).setOnes();
  for (int i = 1; i <= kDegree; ++i) powers.row(i) = powers.row(i - 1).cwiseProduct(at.transpose());
  return flatten(powers.col(0) * powers.col(1).transpose());
}

void MotionEvidence::accumulate(double keep, const MotionEvidence& more) {
  information = keep * information + more.information;
  gradient = keep * gradient + more.gradient;
  weight = keep * weight + more.weight;
  weighted_bias = keep * weighted_bias + more.weighted_bias;
}

ShapeEvidence MotionEvidence::about(const Placement& placement, double extra_bias) const {
  if (weight == 0) return {};
  const ShapeEvidence raw = face_value(*this, placement);
  // Adds the bias's covariance B to that of the fit: (H⁻¹ + B)⁻¹ = (1 + H B)⁻¹ H.
  const double mean = weighted_bias / weight;
  const double common = std::hypot(mean * (kBiasShare + kBiasGrowth * mean), extra_bias);
  const Eigen::Vector3d bias = common * Eigen::Vector3d(1, kSecondBias, kThirdBias);
  const Eigen::Matrix3d discount =
      (Eigen::Matrix3d::Identity() + raw.information * bias.cwiseAbs2().asDiagonal()).inverse();
  return {discount * raw.information, discount * raw.gradient};
}

std::optional<Eigen::Vector2d> MotionEvidence::find_center(const Placement& current,
                                                           bool toned) const {
  if (weight == 0) return std::nullopt;
  // The information is scaled down for errors that clean motion does not have, and the centre
  // shows only faintly. So clean motion counts for more here, up to the point where it repeats.
  constexpr double kCleanBias = 0.028;
  constexpr double kRepetition = 60;
  const double bias = weighted_bias / weight;
  const double trust = (toned ? kTonedTrust : 1) * std::pow(kCleanBias / bias, 2) /
                       (1 + weight * bias * bias / kRepetition);
  const auto merit = [&](const Eigen::Vector2d& center) {
    const ShapeEvidence evidence = face_value(*this, {center, current.squeeze, current.radius});
    return (trust * evidence.gradient.dot(evidence.fit().shape) -
            center.squaredNorm() / (kCenterSpread * kCenterSpread)) /
           2;
  };

  Eigen::Vector2d best = current.center;
  double most = merit(best);
  for (double step = 0.08; step > 0.003;) {
    const Eigen::Vector2d from = best;
    for (const auto& [x, y] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
      const Eigen::Vector2d trial = from + step * Eigen::Vector2d(x, y);
      if (const double value = merit(trial); value > most && trial.norm() < kFarthestCenter) {
        most = value;
        best = trial;
      }
    }
    if (best == from) step /= 2;
  }
  if (best.norm() < kLeastOffset || best.norm() > kGreatestOffset) return std::nullopt;
  const double lead = most - merit(Eigen::Vector2d::Zero());
  return lead > (current.center.isZero() ? kToMove : kToStay) ? std::optional(best) : std::nullopt;
}

}  // namespace dv
