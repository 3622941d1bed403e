#include "core/estimate/fused/fusion/lens_evidence.h"

#include "core/estimate/fused/fusion/tint.h"
#include "core/estimate/fused/fusion/tone.h"

namespace dv {

Posterior LensEvidence::fit(const Prior& prior, double caution, const Tuning& tuning) {
  ShapeEvidence tracked = motion.about(model.placement, tuning.motion);
  const std::optional<Tone> tone = decide_tone(motion, model.tone);
  // Keep the tracks' precision, and move their mean to the mid-grey fit.
  if (tone) tracked.gradient = tracked.information * tone->mid_grey;
  model.tone = tone ? tone->curve : ToneCurve();
  model.tint = decide_tint(views, motion, model.tint, caution, tuning.tint);
  return {prior, views, tracked, tuning};
}

}  // namespace dv
