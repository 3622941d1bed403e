#pragma once

#include "core/falloff/falloff.h"

namespace dv {

/// A fall-off that outlives its stream. It holds for any resolution.
struct Profile {
  /// What it becomes in a picture of another shape. The last two serve formats that record no
  /// shape, so that `aspect` only stands in for one.
  enum class Fit {
    kCrop,      ///< The picture is taken for the largest centre crop.
    kLongSide,  ///< The longer sides are matched.
    kStretch,   ///< Both sides are matched.
  };

  /// Whether a picture of this display aspect shows what the profile was made from.
  bool fits(double picture_aspect) const;

  Falloff falloff_for(double picture_aspect) const;
  double squeeze_for(double picture_aspect) const;

  bool operator==(const Profile&) const = default;

  Falloff falloff;
  double aspect = 1;  ///< The picture's width over its height, on the display.
  float confidence = 0;
  Fit fit = Fit::kCrop;
};

}  // namespace dv
