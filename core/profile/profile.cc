#include "core/profile/profile.h"

#include <algorithm>
#include <cmath>

namespace dv {

bool Profile::fits(double picture_aspect) const {
  constexpr double kRounding = 0.01;  // Lets 854 x 480 and 1920 x 1088 pass for 16:9.
  return fit != Fit::kCrop || std::abs(picture_aspect / aspect - 1) <= kRounding;
}

double Profile::squeeze_for(double picture_aspect) const {
  return falloff.axis.squeeze * (fit == Fit::kStretch ? picture_aspect / aspect : 1);
}

Falloff Profile::falloff_for(double picture_aspect) const {
  if (fit != Fit::kCrop) {
    // In units of the side that is matched: the longer one, or under a stretch the height.
    const auto diagonal = [this](double shape) {
      return std::hypot(shape, 1) / (fit == Fit::kLongSide ? std::max(shape, 1.0) : 1);
    };
    Falloff fitted = falloff;
    fitted.axis.squeeze = squeeze_for(picture_aspect);
    fitted.reach *= static_cast<float>(diagonal(aspect) / diagonal(picture_aspect));
    return fitted;
  }
  if (fits(picture_aspect)) return falloff;
  // The shares of the profile's picture that the crop keeps.
  const double across = std::min(picture_aspect / aspect, 1.0);
  const double down = std::min(aspect / picture_aspect, 1.0);
  Falloff cropped = falloff;
  cropped.axis.x = 0.5 + (falloff.axis.x - 0.5) / across;
  cropped.axis.y = 0.5 + (falloff.axis.y - 0.5) / down;
  cropped.unevenness.across *= static_cast<float>(across);
  cropped.unevenness.down *= static_cast<float>(down);
  cropped.reach *= static_cast<float>(std::hypot(aspect, 1) / std::hypot(aspect * across, down));
  return cropped;
}

}  // namespace dv
