#include "core/estimate/fused/fusion/posterior.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace dv {
namespace {

// The prior. Many cameras correct their own lens, and leave no fall-off or a small one. Other
// amounts are log-normal, about as in Lensfun, with a level tail for lenses unlike any in it.
constexpr float kNone = 0.4F;
constexpr float kFaint = 0.25F;
constexpr float kFaintAmount = 0.09F;
constexpr float kMedianAmount = 0.38F;
constexpr float kLogSpread = 0.65F;
constexpr float kTail = 0.03F;

/// The spread of the other two components among Lensfun's lenses, for each unit of amount.
constexpr double kFormSpread[2] = {0.1, 0.045};

/// A little under the median, since too much gain is the worse fault.
constexpr float kDecisionQuantile = 0.44F;

/// An expected error up to kFairError + kFairShare × amount is the price of any estimate. For each
/// stop beyond it, the margin is kCaution stops.
constexpr float kFairError = 0.05F;
constexpr float kFairShare = 0.28F;
constexpr float kCaution = 0.8F;

/// RMS stops of expected error at which the confidence is one half.
constexpr float kHalfConfidence = 0.08F;

/// RMS stops that no one can see. Leaving them lets hosts pass frames through.
constexpr float kInvisible = 0.012F;

/// Motion's errors have heavy tails too: Student's t with this many degrees of freedom.
constexpr float kMotionFreedom = 8;

AmountCurve make_prior() {
  const AmountCurve amount = amounts().max(kAmountStep);
  AmountCurve usual =
      (-((amount / kMedianAmount).log() / kLogSpread).square() / 2).exp() / amount + kTail;
  AmountCurve faint = (-amount / kFaintAmount).exp();
  usual[0] = faint[0] = 0;
  AmountCurve prior = (1 - kNone - kFaint) * usual / usual.sum() + kFaint * faint / faint.sum();
  prior[0] = kNone;
  return prior;
}

/// No lens has corners brighter than its middle. Where motion finds that, only its amount counts,
/// or a faint lens with an odd form could pass for the nearest fit.
ShapeEvidence without_inverted_form(const ShapeEvidence& motion) {
  const auto [shape, sigma] = motion.fit();
  if (shape[0] >= 0) return motion;
  const Eigen::Vector3d precision(1 / (sigma * sigma), 0, 0);
  return {precision.asDiagonal(), precision * shape[0]};
}

}  // namespace

Posterior::Posterior(const FrameLikelihood& views, const ShapeEvidence& motion)
    : sigma_(1 / std::hypot(1 / views.sigma, 1 / static_cast<float>(motion.fit().sigma))),
      view_amount_(views.amount),
      view_form_(views.form.cast<double>()),
      motion_(without_inverted_form(motion)) {
  AmountCurve evidence = views.log_likelihood;
  if (motion.information(0, 0) > 0) {
    const Eigen::Array<double, kAmounts, 1> gaussian = amounts().cast<double>().unaryExpr(
        [this](double amount) { return given(amount).log_likelihood; });
    const AmountCurve squared_miss = 2 * (gaussian.maxCoeff() - gaussian).cast<float>();
    evidence -= (kMotionFreedom + 1) / 2 * (squared_miss / kMotionFreedom).log1p();
  }
  constexpr float kLeastEvidence = -30;  // Keeps products of two curves within a float's range.
  static const AmountCurve kPrior = make_prior();
  likelihood_ = (evidence - evidence.maxCoeff()).max(kLeastEvidence).exp();
  probability_ = kPrior * likelihood_;
  probability_ /= probability_.sum();
}

/// The likeliest form for an amount, and motion's likelihood of the amount over all forms.
Posterior::Conditional Posterior::given(double amount) const {
  const double share = amount / std::max<double>({amount, view_amount_, kAmountStep});
  const Eigen::Vector2d usual =
      Eigen::Vector2d(kUsualBend * amount * amount, 0) + share * view_form_;
  const Eigen::Vector2d variance = (Eigen::Vector2d(kFormSpread) * (amount + 0.02)).cwiseAbs2();

  const Shape expected(amount, usual[0], usual[1]);
  const Eigen::Vector3d pull = motion_.gradient - motion_.information * expected;
  const Eigen::Matrix2d precision = motion_.information.bottomRightCorner<2, 2>() +
                                    Eigen::Matrix2d(variance.cwiseInverse().asDiagonal());
  const Eigen::Vector2d step = precision.inverse() * pull.tail<2>();
  return {usual + step, (expected.dot(motion_.gradient + pull) + step.dot(pull.tail<2>()) -
                         std::log(precision.determinant() * variance.prod())) /
                            2};
}

float Posterior::quantile(float probability) const {
  float below = probability_[0];
  if (below >= probability) return 0;
  int index = 1;
  while (index < kAmounts - 1 && below + probability_[index] < probability) {
    below += probability_[index++];
  }
  const float amount =
      kAmountStep * (index - 0.5F + std::min((probability - below) / probability_[index], 1.0F));
  return amount < kInvisible ? 0 : amount;
}

float Posterior::cautious_quantile(float probability) const {
  const float middle = quantile(kDecisionQuantile);
  const float excess = expected_error(middle) - kFairError - kFairShare * middle;
  const float amount = std::min(quantile(probability), middle - kCaution * std::max(excess, 0.0F));
  return amount < kInvisible ? 0 : amount;
}

float Posterior::decision() const { return cautious_quantile(kDecisionQuantile); }

Shape Posterior::shape(double amount) const {
  if (amount == 0) return Shape::Zero();
  const Eigen::Vector2d form = given(amount).form;
  return {amount, form[0], form[1]};
}

float Posterior::expected_error(float amount) const {
  return (probability_ * (amounts() - amount).abs()).sum();
}

float Posterior::confidence(float amount) const {
  // Vague evidence may tip the prior toward "none", but that is no measurement.
  constexpr float kShareOfSigma = 0.4F;
  const float error = std::max(expected_error(amount), kShareOfSigma * sigma_) / kHalfConfidence;
  return 1 / (1 + error * error);
}

float Posterior::log_predictive(const Posterior& other) const {
  return std::log((probability_ * other.likelihood_).sum());
}

}  // namespace dv
