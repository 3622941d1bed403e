#include "core/profile/profile.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dv {
namespace {

/// Lets 854 x 480 and 1920 x 1088 pass for 16:9.
constexpr double kAspectRounding = 0.01;

/// Whether one is portrait and the other landscape.
bool are_crosswise(double aspect, double other) {
  return std::min(aspect, other) < 1 - kAspectRounding &&
         std::max(aspect, other) > 1 + kAspectRounding;
}

}  // namespace

Framing Profile::framing() const { return {aspect / Framing{1, lenses}.part_aspect(), lenses}; }

Turn Profile::turn_for(const Framing& picture, Rotate rotate) const {
  if (rotate != Rotate::kAuto) return {static_cast<int>(rotate) - static_cast<int>(Rotate::k0)};
  const bool crosswise = picture.lenses == Lenses::kAuto
                             ? are_crosswise(picture.aspect, framing().aspect)
                             : are_crosswise(picture.part_aspect(), aspect);
  return {crosswise ? 1 : 0, crosswise};
}

Profile Profile::turned(Turn turn) const {
  Profile result = *this;
  for (int quarter = 0; quarter < turn.quarters; ++quarter) {
    result.aspect = 1 / result.aspect;
    result.falloff.turn();
    if (!result.has_two()) continue;
    result.second.turn();
    const bool stacked = result.lenses == Lenses::kTopBottom;
    if (stacked) std::swap(result.falloff, result.second);  // The upper half goes to the right.
    result.lenses = stacked ? Lenses::kSideBySide : Lenses::kTopBottom;
  }
  if (!turn.either_way) return result;
  if (result.has_two()) result.falloff = blend(result.falloff, result.second, 0.5F);
  result.falloff.axis.x = result.falloff.axis.y = 0.5;
  result.falloff.unevenness.either_way = true;
  if (result.has_two()) result.second = result.falloff;
  return result;
}

bool Profile::is_lopsided() const {
  constexpr double kCentred = 0.005;  // A fraction of the picture.
  return has_two() || falloff.unevenness.grid ||
         std::hypot(falloff.axis.x - 0.5, falloff.axis.y - 0.5) > kCentred;
}

bool Profile::fits(double part_aspect) const {
  if (fit != Fit::kCrop) return !are_crosswise(part_aspect, aspect);
  return std::abs(part_aspect / aspect - 1) <= kAspectRounding;
}

Falloff Profile::falloff_for(double part_aspect, int index) const {
  Falloff result = index > 0 && has_two() ? second : falloff;
  if (!fits(part_aspect)) {
    // The shares of the profile's picture that the crop keeps.
    const double across = std::min(part_aspect / aspect, 1.0);
    const double down = std::min(aspect / part_aspect, 1.0);
    result.axis.x = 0.5 + (result.axis.x - 0.5) / across;
    result.axis.y = 0.5 + (result.axis.y - 0.5) / down;
    result.unevenness.across *= static_cast<float>(across);
    result.unevenness.down *= static_cast<float>(down);
    result.reach *= static_cast<float>(std::hypot(aspect, 1) / std::hypot(aspect * across, down));
  } else if (fit != Fit::kCrop) {
    // In units of the side that is matched: the longer one, or under a stretch the height.
    const auto diagonal = [this](double shape) {
      return std::hypot(shape, 1) / (fit == Fit::kLongSide ? std::max(shape, 1.0) : 1);
    };
    if (fit == Fit::kStretch) result.axis.squeeze *= part_aspect / aspect;
    result.reach *= static_cast<float>(diagonal(aspect) / diagonal(part_aspect));
  }
  return result;
}

Lenses Profile::lenses_in(const Framing& picture, Rotate rotate) const {
  if (picture.lenses != Lenses::kAuto) return picture.lenses;
  if (!has_two() || turn_for(picture, rotate).quarters % 2 == 0) return lenses;
  return lenses == Lenses::kTopBottom ? Lenses::kSideBySide : Lenses::kTopBottom;
}

Falloffs Profile::falloffs_for(const Framing& picture, Rotate rotate) const {
  const Profile facing = turned(turn_for(picture, rotate));
  const double part_aspect = Framing{picture.aspect, lenses_in(picture, rotate)}.part_aspect();
  return {facing.falloff_for(part_aspect, 0), facing.falloff_for(part_aspect, 1)};
}

}  // namespace dv
