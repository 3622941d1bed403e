// Joins the evidence on one lens to what is known of lenses.
#pragma once

#include "core/estimate/fused/lens/amount_curve.h"
#include "core/estimate/fused/motion/motion_evidence.h"
#include "core/estimate/fused/single_frame/frame_likelihood.h"

namespace dv {

class Posterior {
 public:
  Posterior(const FrameLikelihood& views, const ShapeEvidence& motion);

  /// The amount under which so much of the probability lies, less a margin when the posterior is
  /// wide: too much gain is the worse fault.
  float cautious_quantile(float probability) const;
  float quantile(float probability) const;

  /// What to correct if no more evidence is to come.
  float decision() const;

  /// The likeliest shape with that amount.
  Shape shape(double amount) const;

  /// 0 to 1, from the error that correcting `amount` is expected to leave.
  float confidence(float amount) const;

  /// The log of how well this lens predicts the evidence of `other`, up to a constant of `other`.
  float log_predictive(const Posterior& other) const;

 private:
  struct Conditional {
    Eigen::Vector2d form;
    double log_likelihood;
  };
  Conditional given(double amount) const;
  float expected_error(float amount) const;

  float sigma_;  ///< Of the evidence alone.
  float view_amount_;
  Eigen::Vector2d view_form_;
  ShapeEvidence motion_;
  AmountCurve likelihood_;
  AmountCurve probability_;
};

}  // namespace dv
