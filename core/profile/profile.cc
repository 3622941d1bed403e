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

Lenses transposed(Lenses lenses) {
  if (lenses == Lenses::kOne) return lenses;
  return lenses == Lenses::kTopBottom ? Lenses::kSideBySide : Lenses::kTopBottom;
}

/// Whether the frame shows the second of two lenses first.
bool swaps(Lenses lenses, const Transform& transform) {
  return lenses != Lenses::kOne &&
         (lenses == Lenses::kSideBySide ? transform.x : transform.y).length < 0;
}

/// Makes a guessed turn definite.
Reframing reframing_for(const Profile& profile, const Framing& frame) {
  Reframing reframing = frame.reframing;
  if (profile.is_crosswise_to(frame)) reframing.rotate = Rotate::k90;
  return reframing;
}

/// The aspect ratio that the frame had before it was turned.
double upright_aspect_of(const Profile& profile, const Framing& frame) {
  const double aspect = profile.part_aspect_in(frame);
  return reframing_for(profile, frame).transposes() ? 1 / aspect : aspect;
}

/// The profile's, unless that differs from the frame's only by rounding.
double picture_aspect_of(const Profile& profile, const Framing& frame) {
  const double upright = upright_aspect_of(profile, frame);
  const bool rounded = profile.fit == Profile::Fit::kCrop && profile.fits(upright);
  return rounded ? upright : profile.aspect;
}

}  // namespace

bool same_aspect(double aspect, double other) {
  return std::abs(aspect / other - 1) <= kAspectRounding;
}

Framing Profile::framing() const { return {aspect / Framing{1, lenses}.part_aspect(), lenses}; }

bool Profile::is_crosswise_to(const Framing& frame) const {
  if (frame.reframing.rotate != Rotate::kAuto || frame.reframing.has_crop()) return false;
  return frame.lenses == Lenses::kAuto ? are_crosswise(frame.aspect, framing().aspect)
                                       : are_crosswise(frame.part_aspect(), aspect);
}

bool Profile::is_lopsided() const {
  constexpr double kCentred = 0.005;  // A fraction of the picture.
  return has_two() || falloff.unevenness.grid ||
         std::hypot(falloff.axis.x - 0.5, falloff.axis.y - 0.5) > kCentred;
}

bool Profile::fits(double part_aspect) const {
  if (fit != Fit::kCrop) return !are_crosswise(part_aspect, aspect);
  return same_aspect(part_aspect, aspect);
}

Lenses Profile::lenses_in(const Framing& frame) const {
  if (frame.lenses != Lenses::kAuto) return frame.lenses;
  return reframing_for(*this, frame).transposes() ? transposed(lenses) : lenses;
}

double Profile::part_aspect_in(const Framing& frame) const {
  return Framing{frame.aspect, lenses_in(frame)}.part_aspect();
}

Transform Profile::transform_from(const Framing& frame) const {
  Reframing reframing = reframing_for(*this, frame);
  if (fit != Fit::kCrop && !reframing.has_crop() && fits(upright_aspect_of(*this, frame))) {
    if (fit == Fit::kStretch || aspect >= 1) reframing.width = 1;
    if (fit == Fit::kStretch || aspect < 1) reframing.height = 1;
  }
  return reframing.transform(picture_aspect_of(*this, frame), part_aspect_in(frame));
}

Falloffs Profile::falloffs_for(const Framing& frame) const {
  const Transform transform = transform_from(frame);
  Falloffs falloffs{falloff, has_two() ? second : falloff};
  if (swaps(lenses, transform)) std::swap(falloffs[0], falloffs[1]);
  for (Falloff& each : falloffs) {
    each = each.reframed(transform, picture_aspect_of(*this, frame), part_aspect_in(frame));
  }
  if (!is_crosswise_to(frame)) return falloffs;
  Falloff midway = has_two() ? blend(falloffs[0], falloffs[1], 0.5F) : falloffs[0];
  midway.axis.x = midway.axis.y = 0.5;
  midway.unevenness.either_way = true;
  return {midway, midway};
}

Profile Profile::before(const Reframing& reframing, double usual_aspect) const {
  Profile result = *this;
  result.aspect = reframing.has_crop()     ? reframing.picture_aspect(aspect, usual_aspect)
                  : reframing.transposes() ? 1 / aspect
                                           : aspect;
  const Transform back = reframing.transform(result.aspect, aspect).inverse();
  if (back == Transform()) return result;
  if (swaps(lenses, back)) std::swap(result.falloff, result.second);
  if (back.transposed) result.lenses = transposed(lenses);
  for (Falloff* each : {&result.falloff, &result.second}) {
    *each = each->reframed(back, aspect, result.aspect);
    // What a small crop has learnt ends early, and stays level from there to the corners.
    if (each->reach < 1) *each = blend(Falloff(), *each, 1);
  }
  if (!has_two()) result.second = {};
  return result;
}

}  // namespace dv
