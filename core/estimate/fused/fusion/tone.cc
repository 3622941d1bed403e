#include "core/estimate/fused/fusion/tone.h"

#include <algorithm>
#include <cmath>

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

/// The log of the Bayes factor at which a curve is taken.
constexpr double kLogOddsToTake = 6;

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

std::optional<Tone> decide_tone(const MotionHistory& motion, const ToneCurve& shown) {
  const auto& [information, gradient] = motion.tone;
  const ShapeEstimate straight({information.topLeftCorner<3, 3>(), gradient.head<3>()});
  const double amount = straight.shape[0];
  if (amount < kFaintestLens) return std::nullopt;

  // The evidence on the knots alone, with the shape solved out, and then with its bias.
  const Eigen::Matrix<double, 3, kToneKnots> coupling = information.topRightCorner<3, kToneKnots>();
  const Eigen::Matrix<double, 3, kToneKnots> gain = straight.covariance.lazyProduct(coupling);
  const NormalEquations<kToneKnots> knots{
      kTrust * (information.bottomRightCorner<kToneKnots, kToneKnots>() -
                coupling.transpose().lazyProduct(gain)),
      kTrust * (gradient.tail<kToneKnots>() - coupling.transpose() * straight.shape)};
  const auto [precision, pull] = knots.with_bias(
      Knots::Constant(kLeastBias + kToneBiasGrowth * motion.bias() * motion.bias()));

  static const Square kPrior = prior_covariance();
  const Square prior = amount * amount * kPrior;
  const Knots usual = -amount * kUsualFall * Knots::LinSpaced(0, 1).array().pow(2.5);
  const Knots innovation = pull - precision.lazyProduct(usual);
  const Eigen::PartialPivLU<Square> posterior(
      Square(Square::Identity() + prior.lazyProduct(precision)));
  const Knots step = posterior.solve(Knots(prior.lazyProduct(innovation)));
  const Knots extra = usual + step;
  const double log_factor =
      (usual.dot(pull + innovation) + innovation.dot(step) - std::log(posterior.determinant())) / 2;
  if (!(log_factor > kLogOddsToTake * (shown.is_straight() ? 1 : kKeepShare))) return std::nullopt;

  Tone tone{.curve = {}, .mid_grey = straight.shape - gain.lazyProduct(extra)};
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
