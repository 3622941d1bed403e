#pragma once

#include <optional>

#include "core/estimate/fused/fusion/motion_history.h"

namespace dv {

/// A tone curve, and the lens as mid grey shows it through that.
struct Tone {
  ToneCurve curve;
  Shape mid_grey;
};

/// The camera's tone curve: none, unless it is clear. One that is `shown` may be less clear, and
/// stays as it is until the evidence is visibly elsewhere.
std::optional<Tone> decide_tone(const MotionHistory& motion, const ToneCurve& shown);

}  // namespace dv
