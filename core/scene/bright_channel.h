#pragma once

#include <devignette/devignette.h>

#include <array>
#include <cmath>

#include "core/frame/geometry.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// The brightest unclipped value on each ring around the optical centre, in linear light.
/// Without vignetting it is nearly level, so its slope is evidence of fall-off.
struct RadialBrightChannel {
  static constexpr int kRings = DEVIGNETTE_RINGS;

  RadialBrightChannel() { peak.fill(NAN); }

  float reach = 1;                 ///< Where the last ring ends: the farthest corner.
  std::array<float, kRings> peak;  ///< NaN where a ring has too few usable pixels.
};

/// For plots. It looks at a sample of the pixels; the estimators take their own measurements.
RadialBrightChannel measure_bright_channel(const Thumbnail& thumbnail, const Axis& axis);

}  // namespace dv
