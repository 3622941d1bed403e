// The same points in two thumbnails, and a fit that is robust to those that mislead.
#pragma once

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "core/estimate/fused/motion/motion_evidence.h"
#include "core/estimate/fused/motion/tracker.h"

namespace dv {

struct PointPair {
  const Sighting* then;
  const Sighting* now;
  Eigen::Vector2d from, to;  ///< Half-diagonals from the middle of the frame.
  Shape brightening;         ///< Stops gained on the way, for one unit of each component.
  double loss;               ///< The mean at the two ends, for one unit of the amount.
  double noise;              ///< Of the change in level.

  double change() const { return now->level - then->level; }
};

/// The tracks that reach from the newest thumbnail to the one `lag` before it.
class TrackPairs {
 public:
  /// A fit to fewer points cannot tell good ones from bad.
  static constexpr size_t kFewest = 14;

  /// The picture is divided into so many blocks. Points within one err alike.
  static constexpr int kBlocksAcross = 5;
  static constexpr int kBlocks = kBlocksAcross * kBlocksAcross;

  void gather(std::span<const Track> tracks, int lag, const Geometry& thumbnail,
              const Placement& placement);

  std::span<const PointPair> all() const { return {points_.data(), count_}; }
  /// Leaves out what stays put: a fixed camera's background, a bonnet or a logo.
  std::span<const PointPair> moving() const { return {points_.data(), moving_}; }

  int moving_blocks() const { return moving_blocks_; }
  int blocks() const { return blocks_; }

  /// The log of the factor by which a zoom has magnified the picture. Travel toward the scene
  /// magnifies near things more than far ones, and that parallax makes it count as no zoom.
  double zoom() const { return zoom_; }
  /// The share of the points' travel that is magnification: 0 in a pan, and near 1 from a car.
  double approach() const { return approach_; }

 private:
  void fit_flow();

  std::array<PointPair, Tracker::kMaxTracks> points_;
  size_t count_ = 0;
  size_t moving_ = 0;
  int blocks_ = 0;
  int moving_blocks_ = 0;
  double zoom_ = 0;
  double approach_ = 0;
};

/// Least squares on one equation for each point, with Cauchy reweighting.
template <int Unknowns>
class RobustFit {
 public:
  using Row = Eigen::Matrix<double, Unknowns, 1>;

  struct Equation {
    Row row;
    double value;
    double noise;   ///< Relative. The fit finds the common factor.
    double weight;  ///< The inverse variance, less for an outlier.
  };

  void add(const Row& row, double value, double noise) {
    equations_[count_++] = {row, value, noise, 1 / (noise * noise)};
  }

  /// `ridge` is the prior's precision for each unknown.
  void solve(const Row& ridge) {
    constexpr int kRounds = 4;
    constexpr double kLeastScatter = 0.3;
    const std::span active(equations_.data(), count_);
    std::array<double, Tracker::kMaxTracks> misses;
    for (int round = 0; round < kRounds; ++round) {
      information = ridge.asDiagonal();
      Row gradient = Row::Zero();
      for (const Equation& one : active) {
        information.noalias() += one.weight * one.row * one.row.transpose();
        gradient += one.weight * one.value * one.row;
      }
      solution = information.ldlt().solve(gradient);
      const auto miss = [&](const Equation& one) {
        return std::abs(one.value - one.row.dot(solution)) / one.noise;
      };
      const auto end = std::ranges::transform(active, misses.begin(), miss).out;
      std::nth_element(misses.begin(), misses.begin() + count_ / 2, end);
      // From the median to a standard deviation, allowing for what the unknowns absorb.
      const double scatter =
          std::max(1.48 * misses[count_ / 2] * (1 + 1.0 * Unknowns / count_), kLeastScatter);
      double total = 0;
      for (Equation& one : active) {
        const double outlying = miss(one) / (2 * scatter);
        one.weight = 1 / (std::pow(scatter * one.noise, 2) * (1 + outlying * outlying));
        total += one.weight;
      }
      typical_miss = std::sqrt(count_ / total);
    }
  }

  std::span<const Equation> equations() const { return {equations_.data(), count_}; }

  /// Of one unknown, if the points' errors were independent.
  double variance(int index) const { return information.ldlt().solve(Row::Unit(index))[index]; }

  Row solution;
  Eigen::Matrix<double, Unknowns, Unknowns> information;
  double typical_miss = 0;  ///< In the units of the values.

 private:
  std::array<Equation, Tracker::kMaxTracks> equations_;
  size_t count_ = 0;
};

}  // namespace dv
