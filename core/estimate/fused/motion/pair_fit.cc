#include "estimate/fused/motion/pair_fit.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <algorithm>
#include <bitset>
#include <cmath>

namespace dv {
namespace {

constexpr float kLeastTravel = 1.5F;  // Pixels. Also leaves out overlays, which stay put.
constexpr int kFewestPoints = 14;
constexpr int kRounds = 4;

/// Neighbouring points err alike, so a pair counts as one measurement for each block that moved.
constexpr int kBlocksAcross = 5;
constexpr int kBlocks = kBlocksAcross * kBlocksAcross;

/// Pairs share thumbnails and points. This many are worth one that shares nothing.
constexpr double kRedundancy = 4;

/// The three components, then two nuisances: a change of exposure, and one of the fall-off
/// itself, as in a zoom.
using Row = Eigen::Matrix<double, 5, 1>;

struct Point {
  Eigen::Vector2d from, to;
  Row row;
  double change;  ///< Stops.
  double noise;
  double weight;
};

/// Sets the points' weights by Cauchy reweighting.
void fit_robustly(std::span<Point> points, const Eigen::Vector2d& nuisance_ridge) {
  std::array<double, Tracker::kMaxTracks> misses;
  Row ridge;
  ridge << Eigen::Vector3d(kLooseSpread).cwiseAbs2().cwiseInverse(), nuisance_ridge;
  for (int round = 0; round < kRounds; ++round) {
    Eigen::Matrix<double, 5, 5> information = ridge.asDiagonal();
    Row gradient = Row::Zero();
    for (const Point& point : points) {
      information.noalias() += point.weight * point.row * point.row.transpose();
      gradient += point.weight * point.change * point.row;
    }
    const Row fit = information.ldlt().solve(gradient);
    const auto miss = [&](const Point& point) {
      return std::abs(point.change - point.row.dot(fit)) / point.noise;
    };
    const auto end = std::ranges::transform(points, misses.begin(), miss).out;
    std::nth_element(misses.begin(), misses.begin() + points.size() / 2, end);
    // From the median to a standard deviation, allowing for what five unknowns absorb.
    const double scatter =
        std::max(1.48 * misses[points.size() / 2] * (1 + 5.0 / points.size()), 0.3);
    for (Point& point : points) {
      const double outlying = miss(point) / (2 * scatter);
      point.weight = 1 / (std::pow(scatter * point.noise, 2) * (1 + outlying * outlying));
    }
  }
}

/// The log of the factor by which the points have spread apart.
double zoom_of(std::span<const Point> points) {
  const auto spread = [&](Eigen::Vector2d Point::*end) {
    Eigen::Vector2d sum = Eigen::Vector2d::Zero();
    double squares = 0;
    for (const Point& point : points) {
      sum += point.*end;
      squares += (point.*end).squaredNorm();
    }
    return std::max(squares - sum.squaredNorm() / points.size(), 1e-9);
  };
  return std::log(spread(&Point::to) / spread(&Point::from)) / 2;
}

/// The error in the amount that such a pair may have however often it is repeated. When only a
/// subject moves, it may be walking out of the light. When levels scatter, things turn or shine.
double bias_of(double moving_share, double still_share, double scatter_stops) {
  const double uncovered = std::max(1 - moving_share / 0.5, 0.0);
  return 0.003 + 0.5 * scatter_stops + 8 * scatter_stops * scatter_stops +
         0.3 * uncovered * uncovered + 0.5 * still_share * still_share;
}

}  // namespace

MotionEvidence fit_pair(std::span<const Track> tracks, int lag, const Geometry& thumbnail,
                        const Placement& placement) {
  const RadialFrame frame(thumbnail, Axis{});
  std::array<Point, Tracker::kMaxTracks> storage;
  size_t count = 0;
  std::bitset<kBlocks> moving;
  int still = 0;
  for (const Track& track : tracks) {
    if (track.age < lag) continue;
    const Sighting& then = track.ago(lag);
    const Sighting& now = track.ago(0);
    if ((now.at - then.at).norm() < kLeastTravel) {
      ++still;
      continue;
    }
    for (const Sighting* end : {&then, &now}) {
      moving.set(static_cast<int>(end->at.y() * kBlocksAcross / thumbnail.height) * kBlocksAcross +
                 static_cast<int>(end->at.x() * kBlocksAcross / thumbnail.width));
    }
    Point& point = storage[count++];
    point.from = {frame.dx(then.at.x()), frame.dy(then.at.y())};
    point.to = {frame.dx(now.at.x()), frame.dy(now.at.y())};
    const double from = placement.squared_radius(point.from);
    const double to = placement.squared_radius(point.to);
    point.row << components_at(from) - components_at(to), 1, (from + to) / 2;
    point.change = now.level - then.level;
    point.noise = std::sqrt(now.noise * now.noise + then.noise * then.noise);
    point.weight = 1 / (point.noise * point.noise);
  }
  if (count < kFewestPoints) return {};
  const std::span points(storage.data(), count);
  // The fall-off is free to change about as much as the scale of the picture does.
  const Eigen::Vector2d nuisance_ridge(0, std::pow(0.002 + 2 * std::abs(zoom_of(points)), -2));
  fit_robustly(points, nuisance_ridge);

  // The normal equations of the polynomial, with the nuisances solved out.
  constexpr int kTerms = MotionEvidence::kTerms;
  using Wide = Eigen::Matrix<double, kTerms + 4, 1>;  // Terms, amount, change, nuisances.
  Eigen::Matrix<double, kTerms + 4, kTerms + 4> sums = decltype(sums)::Zero();
  for (const Point& point : points) {
    Wide wide;
    wide << MotionEvidence::terms_at(point.from) - MotionEvidence::terms_at(point.to), point.row[0],
        point.change, point.row.tail<2>();
    sums.noalias() += (point.weight * wide).lazyProduct(wide.transpose());
  }
  const double total_weight = sums(kTerms + 2, kTerms + 2);
  const Eigen::Matrix2d nuisance =
      sums.bottomRightCorner<2, 2>() + Eigen::Matrix2d(nuisance_ridge.asDiagonal());
  const Eigen::Matrix<double, kTerms + 4, 2> coupling = sums.rightCols<2>();
  sums.noalias() -= (coupling * nuisance.inverse()).eval().lazyProduct(coupling.transpose());

  const double bias = bias_of(1.0 * moving.count() / kBlocks, 1.0 * still / (still + count),
                              std::sqrt(count / total_weight));
  double scale = std::min(1.0 * moving.count() / count, 1.0) / kRedundancy;
  scale /= 1 + kRedundancy * scale * sums(kTerms, kTerms) * bias * bias;

  MotionEvidence evidence;
  evidence.information = scale * sums.topLeftCorner<kTerms, kTerms>();
  evidence.gradient = scale * sums.col(kTerms + 1).head<kTerms>();
  evidence.weight = scale * sums(kTerms, kTerms);
  evidence.weighted_bias = evidence.weight * bias;
  return evidence;
}

}  // namespace dv
