#include "core/estimate/fused/motion/tone_evidence.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "core/estimate/fused/motion/motion_evidence.h"

namespace dv {
namespace {

constexpr int kToneKnots = ToneCurve::kKnots;
using Knots = Eigen::Matrix<double, kToneKnots, 1>;
using Square = Eigen::Matrix<double, kToneKnots, kToneKnots>;

/// The prior. A camera that has a curve compresses its highlights, so the slope at white is usually
/// this much less than in the shadows. About that, slopes differ by kSlopeSpread between knots that
/// are far apart, and by less within kReach knots.
constexpr double kUsualFall = 0.6;
constexpr double kSlopeSpread = 0.35;
constexpr double kReach = 4;

/// The information was scaled down for errors that all levels share, and those do not hide a
/// difference between levels. So it counts this many times over.
constexpr double kTrust = 12;

/// Under motion of bias b, each level's amount errs by kLeastBias + kToneBiasGrowth·b² RMS stops,
/// however much motion there is. So only clean motion counts: haze that thins ahead of a car
/// darkens shadows more than highlights, just as a shoulder does.
constexpr double kLeastBias = 0.002;
constexpr double kToneBiasGrowth = 65;

/// The log of the Bayes factor at which a curve is taken, and down to which it is kept.
constexpr double kLogOddsToTake = 6;
constexpr double kLogOddsToKeep = 1;

/// RMS stops. Under a fainter lens, a tone curve makes no visible difference.
constexpr double kFaintestLens = 0.12;

/// A difference in slope that changes a stop of gain by about a code.
constexpr float kInvisibleTone = 0.03F;

Square prior_covariance() {
  return Square::NullaryExpr([](Eigen::Index row, Eigen::Index column) {
    const double apart = std::sqrt(3.0) * std::abs(row - column) / kReach;
    // Matérn's, which allows a knee.
    return kSlopeSpread * kSlopeSpread * (1 + apart) * std::exp(-apart);
  });
}

}  // namespace

void ToneEvidence::accumulate(double keep, const ToneEvidence& more) {
  information = keep * information + more.information;
  gradient = keep * gradient + more.gradient;
  weighted_bias = keep * weighted_bias + more.weighted_bias;
}

std::optional<Tone> ToneEvidence::decide(const ToneCurve& shown) const {
  if (information(0, 0) <= 0) return std::nullopt;
  Eigen::Matrix3d shape = information.topLeftCorner<3, 3>();
  shape.diagonal() += shape_precision();
  const Eigen::Matrix3d covariance = shape.inverse();
  const Eigen::Vector3d straight = covariance * gradient.head<3>();
  const double amount = straight[0];
  if (amount < kFaintestLens) return std::nullopt;

  // The evidence on the knots alone, with the shape solved out, and then with its bias.
  const Eigen::Matrix<double, 3, kToneKnots> coupling = information.topRightCorner<3, kToneKnots>();
  const Eigen::Matrix<double, 3, kToneKnots> yielding = covariance.lazyProduct(coupling);
  const Square raw = kTrust * (information.bottomRightCorner<kToneKnots, kToneKnots>() -
                               coupling.transpose().lazyProduct(yielding));
  const double bias = kLeastBias + kToneBiasGrowth * std::pow(weighted_bias / information(0, 0), 2);
  const Square discount = (Square::Identity() + bias * bias * raw).inverse();
  const Knots pull =
      kTrust * discount.lazyProduct(gradient.tail<kToneKnots>() - coupling.transpose() * straight);

  static const Square kPrior = prior_covariance();
  const Square prior = amount * amount * kPrior;
  const Knots usual = -amount * kUsualFall * Knots::LinSpaced(0, 1).array().pow(2.5);
  const Square sureness = discount.lazyProduct(raw);
  const Knots surprise = pull - sureness.lazyProduct(usual);
  const Eigen::PartialPivLU<Square> posterior(
      Square(Square::Identity() + prior.lazyProduct(sureness)));
  const Knots step = posterior.solve(Knots(prior.lazyProduct(surprise)));
  const Knots extra = usual + step;
  const double log_factor =
      (usual.dot(pull + surprise) + surprise.dot(step) - std::log(posterior.determinant())) / 2;
  if (!(log_factor > (shown.is_straight() ? kLogOddsToTake : kLogOddsToKeep))) return std::nullopt;

  Tone tone{.curve = {}, .mid_grey = straight - yielding.lazyProduct(extra)};
  const Knots amounts = extra.array() + tone.mid_grey[0];
  const double mid_grey = amounts[ToneCurve::kMidGrey];
  if (mid_grey < amount / 2) return std::nullopt;
  // The form was fitted for all levels together, so it grows with the amount.
  tone.mid_grey *= mid_grey / amount;
  tone.mid_grey[0] = mid_grey;
  for (int k = 0; k < kToneKnots; ++k) {
    tone.curve.slopes[k] = std::clamp(static_cast<float>(amounts[k] / mid_grey),
                                      ToneCurve::kLeastSlope, ToneCurve::kGreatestSlope);
  }
  if (tone.curve.distance(shown) < kInvisibleTone) tone.curve = shown;
  return tone;
}

}  // namespace dv
