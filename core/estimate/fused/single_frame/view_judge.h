// ViewJudge in training/network.py is the twin of this, and explains its constants.
#pragma once

#include <Eigen/Core>

#include "estimate/fused/amount_curve.h"
#include "estimate/fused/single_frame/clue_weigher.h"
#include "estimate/fused/single_frame/clues.h"

namespace dv {

struct Verdict {
  AmountCurve log_likelihood;
  float amount = 0;  ///< The likeliest.
  float doubt = 1;   ///< Of `amount`.
  Eigen::Vector2f form =
      Eigen::Vector2f::Zero();  ///< The other components, less their usual values.
};

/// Judges the lens from a single picture. An amount is likely if it is near the fit to the
/// picture's gradients, and if correcting it leaves a natural radial bright channel.
class ViewJudge {
 public:
  Verdict judge(const CellGrid& grid);

 private:
  struct Rating {
    AmountCurve log_likelihood;
    float brightest;  ///< Stops, before any correction.
  };

  ClueWeigher::Fit fit_gradients();
  Rating rate_bright_channel() const;

  Clues clues_;
  ClueWeigher weigher_;
};

}  // namespace dv
