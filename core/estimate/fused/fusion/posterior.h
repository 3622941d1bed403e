// Joins the evidence to what is known of lenses, and decides.
#pragma once

#include "estimate/fused/amount_curve.h"
#include "estimate/fused/motion/motion_evidence.h"
#include "estimate/fused/single_frame/view_judge.h"

namespace dv {

class Posterior {
 public:
  /// With no evidence.
  Posterior();
  Posterior(const Verdict& views, const ShapeEvidence& motion);

  /// What to correct. It errs toward too little, since too much is the worse fault.
  Shape decision() const;

  /// 0 to 1, from the decision's expected error.
  float confidence() const;

  /// How much likelier a verdict is if the lens is this one than if it is any lens.
  float support(const AmountCurve& log_likelihood) const;

 private:
  struct Conditional {
    Eigen::Vector2d form;
    double log_likelihood;
  };
  Conditional given(double amount) const;
  float quantile() const;
  float amount() const;
  float expected_error(float amount) const;

  float doubt_ = 1;  ///< Of the evidence alone.
  float view_amount_ = 0;
  Eigen::Vector2d view_form_ = Eigen::Vector2d::Zero();
  ShapeEvidence motion_;
  AmountCurve probability_;
};

}  // namespace dv
