#include "estimate/fused/fusion/posterior.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace dv {
namespace {

// The prior. Amounts are log-normal, a little stronger than Lensfun's since the faint ones count
// as none, with a level tail for lenses unlike any in it.
constexpr float kNone = 0.5F;
constexpr float kMedianAmount = 0.38F;
constexpr float kLogSpread = 0.65F;
constexpr float kTail = 0.03F;

/// The spread of the other two components among Lensfun's lenses, for each unit of amount.
constexpr double kFormSpread[2] = {0.1, 0.045};

/// The decision starts from this quantile. It is under kNone, so no evidence means no gain.
constexpr float kQuantile = 0.49F;

/// An expected error up to kFairError + kFairShare × amount is the price of any estimate. For each
/// stop beyond it, the decision backs off by kCaution stops.
constexpr float kFairError = 0.05F;
constexpr float kFairShare = 0.16F;
constexpr float kCaution = 0.8F;

/// RMS stops of expected error at which the confidence is one half.
constexpr float kHalfConfidence = 0.08F;

/// RMS stops that no one can see. Leaving them lets hosts pass frames through.
constexpr float kInvisible = 0.012F;

/// Motion's errors have heavy tails too: Student's t with this many degrees of freedom.
constexpr float kMotionFreedom = 8;

}  // namespace

Posterior::Posterior() {
  const AmountCurve amount = amounts().max(kAmountStep);
  probability_ =
      (-((amount / kMedianAmount).log() / kLogSpread).square() / 2).exp() / amount + kTail;
  probability_[0] = 0;
  probability_ *= (1 - kNone) / probability_.sum();
  probability_[0] = kNone;
}

Posterior::Posterior(const Verdict& views, const ShapeEvidence& motion) : Posterior() {
  view_amount_ = views.amount;
  view_form_ = views.form.cast<double>();
  motion_ = motion;
  doubt_ = 1 / std::hypot(1 / views.doubt, 1 / static_cast<float>(motion.fit().doubt));
  AmountCurve evidence = views.log_likelihood;
  if (motion.information(0, 0) > 0) {
    const Eigen::Array<double, AmountCurve::RowsAtCompileTime, 1> gaussian =
        amounts().cast<double>().unaryExpr(
            [this](double amount) { return given(amount).log_likelihood; });
    const AmountCurve squared_miss = 2 * (gaussian.maxCoeff() - gaussian).cast<float>();
    evidence -= (kMotionFreedom + 1) / 2 * (squared_miss / kMotionFreedom).log1p();
  }
  probability_ *= (evidence - evidence.maxCoeff()).exp();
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

float Posterior::quantile() const {
  float below = probability_[0];
  if (below >= kQuantile) return 0;
  int index = 1;
  while (index < probability_.size() - 1 && below + probability_[index] < kQuantile)
    below += probability_[index++];
  return kAmountStep * (index - 0.5F + std::min((kQuantile - below) / probability_[index], 1.0F));
}

float Posterior::amount() const {
  const float middle = quantile();
  const float excess = expected_error(middle) - kFairError - kFairShare * middle;
  const float amount = middle - kCaution * std::max(excess, 0.0F);
  return amount < kInvisible ? 0 : amount;
}

Shape Posterior::decision() const {
  const double chosen = amount();
  if (chosen == 0) return Shape::Zero();
  const Eigen::Vector2d form = given(chosen).form;
  return {chosen, form[0], form[1]};
}

float Posterior::expected_error(float amount) const {
  return (probability_ * (amounts() - amount).abs()).sum();
}

float Posterior::confidence() const {
  // Vague evidence may tip the prior toward "none", but that is no measurement.
  constexpr float kShareOfDoubt = 0.4F;
  const float error = std::max(expected_error(amount()), kShareOfDoubt * doubt_) / kHalfConfidence;
  return 1 / (1 + error * error);
}

float Posterior::support(const AmountCurve& log_likelihood) const {
  const AmountCurve likelihood = (log_likelihood - log_likelihood.maxCoeff()).exp();
  return (probability_ * likelihood).sum() / (Posterior().probability_ * likelihood).sum();
}

}  // namespace dv
