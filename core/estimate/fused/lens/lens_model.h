#pragma once

#include "core/estimate/fused/lens/lens_shape.h"
#include "core/falloff/falloff.h"
#include "core/scene/picture_area.h"

namespace dv {

/// A fall-off in the terms of the estimator.
struct LensModel {
  /// The shape and the tint are in the radii of `area`.
  Falloff falloff(const Geometry& geometry, const Axis& axis, const PictureArea& area) const;

  Shape shape = Shape::Zero();  ///< Of the luminance.
  Tint tint = Tint::Zero();
  ToneCurve tone{};
  float confidence = 0;
};

}  // namespace dv
