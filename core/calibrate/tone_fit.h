#pragma once

#include <span>

#include "core/calibrate/flat_field.h"
#include "core/light/tone_curve.h"

namespace dv {

/// The tone curve under which one lens explains a surface at all these exposures. It is straight
/// unless they show otherwise clearly. `map` gives the samples that count.
ToneCurve fit_tone(std::span<const Exposure> exposures, const LightMap& map);

}  // namespace dv
