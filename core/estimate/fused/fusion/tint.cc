#include "core/estimate/fused/fusion/tint.h"

#include <algorithm>
#include <cmath>

namespace dv {

Tint decide_tint(const FrameLikelihood& views, const MotionHistory& motion, const Tint& shown,
                 double caution, const TintTuning& tuning) {
  const double bias = motion.weight > 0 ? tuning.motion_bias * motion.bias() : 0;
  Tint tint;
  Eigen::Vector2d sigmas;
  for (int c = 0; c < 2; ++c) {
    ShapeEvidence evidence = motion.tint[c].with_bias(Eigen::Vector3d::Constant(bias));
    evidence.accumulate(1, {Eigen::Matrix3d::Identity(), views.shapes.col(kRed + c).cast<double>()},
                        std::pow(views.sigmas[kRed + c], -2));
    const ShapeEstimate fit(evidence);
    tint.col(c) = fit.shape;
    sigmas[c] = std::max(std::abs(fit.shape[0]) - tuning.faintest, 0.0) / fit.sigma();
  }
  // Having seen dark corners says nothing of a tint, so a low caution is no bolder here.
  const double enough = tuning.sigmas * std::max(0.5 + caution, 1.0);
  const double squared = sigmas.squaredNorm();
  if (!(squared > enough * enough * (shown.isZero(0) ? 1 : kKeepShare))) return Tint::Zero();
  return tint * squared / (squared + 1);  // Drawn toward neutral as far as it is in doubt.
}

}  // namespace dv
