// Joins the evidence on one lens to what is known of lenses.
#pragma once

#include "core/estimate/fused/learnt/tuning.h"
#include "core/estimate/fused/lens/normal_equations.h"
#include "core/estimate/fused/single_frame/frame_likelihood.h"

namespace dv {

/// What the option `caution` sets.
struct Prior {
  Prior(const Tuning& tuning, double caution);

  /// For a lens that has gained this amount since it was first seen.
  Prior shifted(double change) const;

  AmountCurve probability;
  /// Of the posterior, which is corrected. Under the median, it leaves a margin that grows with the
  /// doubt, and yet it rises whenever the evidence does.
  float quantile;
};

class Posterior {
 public:
  Posterior(const Prior& prior, const FrameLikelihood& views, const ShapeEvidence& motion,
            const Tuning& tuning);

  /// The amount under which so much of the probability lies.
  float quantile(float probability) const;

  /// The shape to expect with that amount.
  Shape shape(double amount) const;

  /// That correcting `amount` is expected to leave, in RMS stops.
  float error(float amount) const;

  /// Whether motion says more than the views.
  bool is_tracked() const { return tracked_; }

  /// The log of how well this lens predicts the evidence of `other`, up to a constant of `other`.
  float log_predictive(const Posterior& other) const;

  /// How many times as well each amount predicts the evidence as a lens from `prior` does.
  AmountCurve bayes_factors(const Prior& prior) const {
    return likelihood_ * prior.probability.sum() / (prior.probability * likelihood_).sum();
  }

 private:
  using Forms = Eigen::Array<float, kAmounts, 2>;

  AmountCurve add_motion(const ShapeEstimate& motion, const Tuning& tuning);

  float sigma_;  ///< Of the evidence alone.
  bool tracked_;
  Forms forms_;
  AmountCurve likelihood_;
  AmountCurve probability_;
};

}  // namespace dv
