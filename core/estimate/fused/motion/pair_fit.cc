#include "core/estimate/fused/motion/pair_fit.h"

#include <algorithm>
#include <cmath>

#include "core/estimate/fused/motion/robust_fit.h"

namespace dv {
namespace {

/// Pairs share thumbnails and points. This many are worth one that shares nothing.
constexpr double kRedundancy = 4;

/// A pair counts as one measurement for each block that moved.
double independent_share(const TrackPairs& pairs) {
  return std::min(1.0 * pairs.moving_blocks() / pairs.moving().size(), 1.0) / kRedundancy;
}

// A bias is the error in RMS stops that a kind of motion leaves, however often it is repeated.
// The shares in these three were fitted on real videos behind known lenses.

/// When levels scatter by so many stops about the fit, things are turning or shining.
double scatter_bias(double scatter) { return 0.003 + 0.5 * scatter + 8 * scatter * scatter; }

/// What the camera nears moves outward, and darkens as the haze before it thins.
double approach_bias(const TrackPairs& pairs) { return 0.3 * pairs.approach() * pairs.approach(); }

/// When only a subject moves, it may be walking out of the light.
double subject_bias(const TrackPairs& pairs) {
  const double uncovered = std::max(1 - 2.0 * pairs.moving_blocks() / TrackPairs::kBlocks, 0.0);
  const double still = 1 - 1.0 * pairs.moving().size() / pairs.all().size();
  return 0.3 * uncovered * uncovered + 0.5 * still * still;
}

/// What else changes a point's level: the exposure; a change of the amount, as in a zoom; and, as
/// the camera travels, the point's nearness and its angle of view in x and y.
constexpr int kNuisances = 5;
using Nuisances = Eigen::Matrix<double, kNuisances, 1>;

Nuisances nuisances_of(const PointPair& point) {
  constexpr double kSoftening = 0.1;  // Half-diagonals. The camera may not head for the middle.
  const double nearing =
      std::log((point.to.norm() + kSoftening) / (point.from.norm() + kSoftening));
  return (Nuisances() << 1, point.loss, nearing, point.to - point.from).finished();
}

/// The precision of their priors. All but the exposure are held at 0 in a plain pan.
Nuisances nuisance_precision(const TrackPairs& pairs) {
  const double amount_spread = 0.0007 + 0.7 * std::abs(pairs.zoom());
  const double travel_spread = 0.0001 + 3 * pairs.approach();
  const Nuisances spread(INFINITY, amount_spread, travel_spread, travel_spread, travel_spread);
  return spread.cwiseAbs2().cwiseInverse();
}

/// Each knot's share in the tone curve's slope, over the levels that a point has passed.
Eigen::Matrix<double, ToneCurve::kKnots, 1> knot_shares(const PointPair& point) {
  using Shares = Eigen::Matrix<double, ToneCurve::kKnots, 1>;
  const auto at = [&](double t) {
    const double stops = std::lerp(point.then->level, point.now->level, t);
    return Shares(ToneCurve::shares_at(ToneCurve::level_of(std::exp2(stops))).data());
  };
  constexpr double kGaussNode = 0.2113;
  return (at(kGaussNode) + at(1 - kGaussNode)) / 2;
}

double bias_of(const TrackPairs& pairs, double scatter) {
  return scatter_bias(scatter) + subject_bias(pairs) + approach_bias(pairs);
}

/// What a pair's equations count for, if at face value they have `information` on the amount.
double worth_of(const TrackPairs& pairs, double information, double bias) {
  const double share = independent_share(pairs);
  return share / (1 + kRedundancy * share * information * bias * bias);
}

}  // namespace

MotionEvidence fit_falloff(const TrackPairs& pairs) {
  const std::span points = pairs.moving();
  if (points.size() < TrackPairs::kFewest) return {};

  using Row = Eigen::Matrix<double, 3 + kNuisances, 1>;
  Row ridge;
  ridge << shape_precision(), nuisance_precision(pairs);
  RobustFit fit(ridge);
  for (const PointPair& point : points) {
    Row row;
    row << point.brightening, nuisances_of(point);
    fit.add(row.data(), point.change(), point.noise);
  }
  fit.solve();

  // The normal equations of the polynomial, with the nuisances solved out.
  constexpr int kTerms = MotionEvidence::kTerms;
  constexpr int kWidth = kTerms + 2 + kNuisances;  // Terms, amount, change, nuisances.
  static_assert(kWidth <= OuterSum::kWidest);
  OuterSum normal(kWidth);
  for (size_t i = 0; i < points.size(); ++i) {
    const PointPair& point = points[i];
    const RobustFit::Equation& equation = fit.equations()[i];
    Eigen::Matrix<double, kWidth, 1> wide;
    wide << MotionEvidence::terms_at(point.from) - MotionEvidence::terms_at(point.to),
        point.brightening[0], point.change(), Nuisances(&equation.terms[4]);
    normal.add(wide.data(), equation.weight);
  }
  const OuterSum::Matrix sums = normal.marginal({&ridge[3], kNuisances});

  const double bias = bias_of(pairs, fit.typical_miss);
  const double scale = worth_of(pairs, sums(kTerms, kTerms), bias);

  MotionEvidence evidence;
  evidence.information = scale * sums.topLeftCorner<kTerms, kTerms>();
  evidence.gradient = scale * sums.col(kTerms + 1).head<kTerms>();
  evidence.weight = scale * sums(kTerms, kTerms);
  evidence.weighted_bias = evidence.weight * bias;
  return evidence;
}

ToneEvidence fit_tone(const TrackPairs& pairs) {
  const std::span points = pairs.moving();
  if (points.size() < 2 * TrackPairs::kFewest) return {};

  // A change of exposure depends on the level too, which makes two more nuisances.
  constexpr int kKept = ToneEvidence::kUnknowns;
  constexpr int kOthers = kNuisances + 2;
  constexpr double kKnotSpread = 0.2;  // RMS stops. It only steadies the weights.
  double mean_change = 0;
  for (const PointPair& point : points) mean_change += point.change() / points.size();
  const double exposure_spread = 0.002 + 0.3 * std::abs(mean_change);
  using Row = Eigen::Matrix<double, kKept + kOthers, 1>;
  Row ridge;
  ridge << shape_precision(),
      Eigen::Matrix<double, ToneCurve::kKnots, 1>::Constant(1 / (kKnotSpread * kKnotSpread)),
      nuisance_precision(pairs), Eigen::Vector2d::Constant(1 / (exposure_spread * exposure_spread));
  RobustFit fit(ridge);
  for (const PointPair& point : points) {
    const auto shares = knot_shares(point);
    const double level = shares.dot(decltype(shares)::LinSpaced(-1, 1));
    Row row;
    row << point.brightening, point.brightening[0] * shares, nuisances_of(point), level,
        level * level;
    fit.add(row.data(), point.change(), point.noise);
  }
  fit.solve();

  // The change, and then the unknowns that are kept.
  OuterSum::Matrix sums = fit.outer_sum().marginal({&ridge[kKept], kOthers});
  const double bias = bias_of(pairs, fit.typical_miss);
  sums *= worth_of(pairs, sums(1, 1), bias);
  return {sums.block<kKept, kKept>(1, 1), sums.col(0).segment<kKept>(1), sums(1, 1) * bias};
}

TintEvidence fit_tint(const TrackPairs& pairs) {
  if (pairs.moving().size() < TrackPairs::kFewest) return {};
  TintEvidence evidence;
  for (int channel = 0; channel < 2; ++channel) {
    RobustFit fit(Eigen::Vector2d(1, 0));  // The tint, and a change of white balance.
    for (const PointPair& point : pairs.moving()) {
      const double row[] = {point.brightening[0], 1};
      fit.add(row, point.now->color[channel] - point.then->color[channel],
              point.now->color_noise[channel] + point.then->color_noise[channel]);
    }
    fit.solve();
    // Shade changes a point's colour far less than its level, but haze changes both.
    const double bias =
        0.002 + 0.3 * fit.typical_miss + subject_bias(pairs) / 3 + approach_bias(pairs);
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
  // The shape, the change of amount, the exposure and a slope of light.
  using Row = Eigen::Matrix<double, 7, 1>;
  Row ridge;
  ridge << shape_precision(), 1, 0, 1, 1;
  RobustFit fit(ridge);
  for (const PointPair& point : pairs.all()) {
    Row row;
    row << point.brightening, point.loss, 1, point.to;
    fit.add(row.data(), point.change(), point.noise);
  }
  fit.solve();
  const double change = std::abs(fit.solution[3]);
  const double sigma = std::sqrt(fit.variance(3) * pairs.all().size() / pairs.blocks());
  // A lamp or a cloud changes the light too, but unevenly, and more on one side.
  const double unevenness = 2 * fit.typical_miss + fit.solution.tail<2>().norm();
  constexpr double kSmallestChange = 0.06;  // RMS stops.
  constexpr double kSigmas = 4;
  return change > kSmallestChange + kSigmas * sigma + unevenness;
}

}  // namespace dv
