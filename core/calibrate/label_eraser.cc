#include "core/calibrate/label_eraser.h"

#include <algorithm>
#include <cstdlib>

#include "core/scene/picture_area.h"

namespace dv {
namespace {

/// The optical centre is not known yet, so the circle is sought around a grid of centres. They are
/// this many half-diagonals apart, which is less than the width that a rim may have.
constexpr double kCentreStep = 0.04;
constexpr int kCentreSteps = 2;  // To each side.

/// The pixels outside the smallest circle that holds the picture.
std::vector<int> find_surround(const Thumbnail& thumbnail) {
  const Geometry& geometry = thumbnail.geometry;
  const double step = kCentreStep * geometry.half_diagonal();
  PictureArea smallest;
  Axis centre;
  for (int down = -kCentreSteps; down <= kCentreSteps; ++down) {
    for (int across = -kCentreSteps; across <= kCentreSteps; ++across) {
      const Axis axis{0.5 + across * step / geometry.display_width(),
                      0.5 + down * step / geometry.height};
      const PictureArea area = find_picture_area(thumbnail, axis, {});
      if (!area.round || area.radius >= smallest.radius) continue;
      smallest = area;
      centre = axis;
    }
  }
  const RadialFrame radial(geometry, centre);
  std::vector<int> surround;
  for (int i = 0; smallest.round && i < thumbnail.size(); ++i) {
    const auto [y, x] = std::div(i, geometry.width);
    if (radial.radius(x, y) > smallest.radius) surround.push_back(i);
  }
  return surround;
}

}  // namespace

void LabelEraser::find(const Thumbnail& thumbnail) { surround_ = find_surround(thumbnail); }

const Thumbnail& LabelEraser::erase(const Thumbnail& thumbnail) {
  erased_ = thumbnail;
  const auto middle = surround_.begin() + std::ssize(surround_) / 2;
  std::ranges::nth_element(surround_, middle, {}, [&](int i) { return thumbnail.luminance[i]; });
  for (const int i : surround_) {
    for (int c = 0; c < 3; ++c) erased_.rgb[c][i] = thumbnail.rgb[c][*middle];
    erased_.luminance[i] = thumbnail.luminance[*middle];
    erased_.clipped[i] = 0;
  }
  return erased_;
}

}  // namespace dv
