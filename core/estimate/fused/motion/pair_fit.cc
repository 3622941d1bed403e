#include "estimate/fused/motion/pair_fit.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "tune.h"

namespace dv {
namespace {

/// Pairs share thumbnails and points. This many are worth one that shares nothing.
constexpr double kRedundancy = 4;

/// A pair counts as one measurement for each block that moved.
double independent_share(const TrackPairs& pairs) {
  return std::min(1.0 * pairs.moving_blocks() / pairs.moving().size(), 1.0) / kRedundancy;
}

/// When only a subject moves, it may be walking out of the light. This is the error in the amount
/// that such motion has, however often it is repeated.
double subject_bias(const TrackPairs& pairs) {
  const double uncovered = std::max(1 - 2.0 * pairs.moving_blocks() / TrackPairs::kBlocks, 0.0);
  const double still = 1 - 1.0 * pairs.moving().size() / pairs.all().size();
  TUNE(kUncov, 0.3);
  TUNE(kStill, 0.5);
  return kUncov * uncovered * uncovered + kStill * still * still;
}

}  // namespace

MotionEvidence fit_falloff(const TrackPairs& pairs) {
  const std::span points = pairs.moving();
  if (points.size() < TrackPairs::kFewest) return {};

  TUNE(kZoomFree, 0.7);
  TUNE(kNear, 3);
  TUNE(kApproach, 0.3);
  constexpr int kNuisances = 5;
  using Fit = RobustFit<3 + kNuisances>;
  Fit fit;
  for (const PointPair& point : points) {
    const double nearing = std::log((point.to.norm() + 0.1) / (point.from.norm() + 0.1));
    Fit::Row row;
    row << point.brightening, 1, point.loss, nearing, point.to - point.from;
    fit.add(row, point.change(), point.noise);
  }
  Eigen::Matrix<double, kNuisances, 1> nuisance_ridge;
  nuisance_ridge << 0, std::pow(0.0007 + kZoomFree * std::abs(pairs.zoom()), -2),
      Eigen::Vector3d::Constant(std::pow(1e-4 + kNear * pairs.approach(), -2));
  Fit::Row ridge;
  ridge << Eigen::Vector3d(kLooseSpread).cwiseAbs2().cwiseInverse(), nuisance_ridge;
  fit.solve(ridge);

  // The normal equations of the polynomial, with the nuisances solved out.
  constexpr int kTerms = MotionEvidence::kTerms;
  constexpr int kWidth = kTerms + 2 + kNuisances;  // Terms, amount, change, nuisances.
  Eigen::Matrix<double, kWidth, kWidth> sums = decltype(sums)::Zero();
  for (size_t i = 0; i < points.size(); ++i) {
    const Fit::Equation& equation = fit.equations()[i];
    Eigen::Matrix<double, kWidth, 1> wide;
    wide << MotionEvidence::terms_at(points[i].from) - MotionEvidence::terms_at(points[i].to),
        equation.row[0], equation.value, equation.row.tail<kNuisances>();
    sums.noalias() += (equation.weight * wide).lazyProduct(wide.transpose());
  }
  Eigen::Matrix<double, kNuisances, kNuisances> nuisance =
      sums.bottomRightCorner<kNuisances, kNuisances>();
  nuisance.diagonal() += nuisance_ridge;
  const Eigen::Matrix<double, kWidth, kNuisances> coupling = sums.rightCols<kNuisances>();
  sums.noalias() -= coupling.lazyProduct(nuisance.inverse().eval()).eval().lazyProduct(coupling.transpose());

  // When levels scatter, things turn or shine.
  const double scatter = fit.typical_miss;
  const double bias = 0.003 + 0.5 * scatter + 8 * scatter * scatter + subject_bias(pairs) + kApproach * std::pow(pairs.approach(), 2);
  double scale = independent_share(pairs);
  scale /= 1 + kRedundancy * scale * sums(kTerms, kTerms) * bias * bias;

  MotionEvidence evidence;
  evidence.information = scale * sums.topLeftCorner<kTerms, kTerms>();
  evidence.gradient = scale * sums.col(kTerms + 1).head<kTerms>();
  evidence.weight = scale * sums(kTerms, kTerms);
  evidence.weighted_bias = evidence.weight * bias;
  return evidence;
}

TintEvidence fit_tint(const TrackPairs& pairs) {
  if (pairs.moving().size() < TrackPairs::kFewest) return {};
  TUNE(kTintApproach, 0.3);
  TintEvidence evidence;
  for (int channel = 0; channel < 2; ++channel) {
    RobustFit<2> fit;  // The tint, and a change of white balance.
    for (const PointPair& point : pairs.moving()) {
      fit.add({point.brightening[0], 1}, point.now->color[channel] - point.then->color[channel],
              point.now->color_noise[channel] + point.then->color_noise[channel]);
    }
    fit.solve({1, 0});
    const double bias = 0.002 + 0.3 * fit.typical_miss + subject_bias(pairs) / 3 + kTintApproach * std::pow(pairs.approach(), 2);
    const double weight =
        1 / (fit.variance(0) / independent_share(pairs) + kRedundancy * bias * bias);
    evidence.weight[channel] = weight;
    evidence.sum[channel] = weight * fit.solution[0];
    evidence.squares[channel] = weight * fit.solution[0] * fit.solution[0];
    evidence.weighted_bias[channel] = weight * bias;
  }
  return evidence;
}

bool falloff_changed(const TrackPairs& pairs) {
  if (pairs.all().size() < 2 * TrackPairs::kFewest || pairs.blocks() < TrackPairs::kBlocks / 2) {
    return false;
  }
  using Fit = RobustFit<7>;  // The shape, the change of amount, the exposure and a slope of light.
  Fit fit;
  for (const PointPair& point : pairs.all()) {
    Fit::Row row;
    row << point.brightening, point.loss, 1, point.to;
    fit.add(row, point.change(), point.noise);
  }
  Fit::Row ridge;
  ridge << Eigen::Vector3d(kLooseSpread).cwiseAbs2().cwiseInverse(), 1, 0, 1, 1;
  fit.solve(ridge);
  const double change = std::abs(fit.solution[3]);
  const double sigma = std::sqrt(fit.variance(3) * pairs.all().size() / pairs.blocks());
  PROBE(change, sigma, fit.typical_miss, fit.solution.tail<2>().norm());
  return change > 0.06 + 4 * sigma + 2 * fit.typical_miss + fit.solution.tail<2>().norm();
}

}  // namespace dv
