#pragma once

#include "falloff/falloff.h"

namespace dv {

/// A fall-off that outlives its stream. It holds for any resolution.
struct Profile {
  /// Whether a picture of this display aspect shows what the profile was made from.
  bool fits(double picture_aspect) const;

  /// The fall-off in a picture that, unless it fits, is taken for the largest centre crop.
  Falloff falloff_for(double picture_aspect) const;

  bool operator==(const Profile&) const = default;

  Falloff falloff;
  double aspect = 1;  ///< The picture's width over its height, on the display.
  float confidence = 0;
};

}  // namespace dv
