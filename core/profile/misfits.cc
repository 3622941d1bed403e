#include "core/profile/misfits.h"

#include <cmath>
#include <iomanip>

#include "core/error.h"

namespace dv {
namespace {

bool leaves_picture(const Transform::Span& span) {
  constexpr double kOverhang = 0.01;  // Of the picture. Users round their fractions.
  return std::abs(span.at(0.5) - 0.5) + std::abs(span.length) / 2 > 0.5 + kOverhang;
}

}  // namespace

std::vector<std::string> misfits(const Profile& profile, const Framing& frame) {
  std::vector<std::string> warnings;
  if (profile.is_crosswise_to(frame)) {
    warnings.push_back(
        join("one of the profile and the picture is portrait, so the camera is taken as turned; ",
             profile.is_lopsided() ? "set rotate to 90 or 270 to say which way, or to 0 for a crop"
                                   : "if the picture is a crop, set rotate to 0"));
  }
  const Transform transform = profile.transform_from(frame);
  const auto turned = [&](double aspect) { return transform.transposed ? 1 / aspect : aspect; };
  const double aspect = profile.part_aspect_in(frame);
  if (!frame.reframing.has_crop()) {
    if (profile.fits(turned(aspect))) return warnings;
    warnings.push_back(join(std::setprecision(3), "the profile was made at an aspect ratio of ",
                            turned(profile.aspect), ", and the picture has ", aspect,
                            "; it is treated as a centre crop, unless crop_width says otherwise"));
    return warnings;
  }
  const double window = turned(profile.aspect * std::abs(transform.x.length / transform.y.length));
  if (!same_aspect(aspect, window)) {
    warnings.push_back(join(std::setprecision(3), "the crop has an aspect ratio of ", window,
                            ", and the picture has ", aspect,
                            ", so it is stretched; give only one of its sides, or set rotate"));
  }
  if (leaves_picture(transform.x) || leaves_picture(transform.y)) {
    warnings.emplace_back("the crop reaches past the lens's picture, so the gain may be off there");
  }
  return warnings;
}

}  // namespace dv
