#include "core/scene/picture_area.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

#include <utility>

namespace dv {
namespace {

constexpr float kBarLevel = 0.002F;         // Bars are black but for noise.
constexpr float kNarrowestPicture = 0.25F;  // Portrait video within a landscape frame has 0.32.

constexpr int kRings = 64;                    // In a half-diagonal.
constexpr float kBrightestSurround = 0.007F;  // A sensor's black level: 20 codes of 255.
constexpr int kCornerSide = 8;
constexpr int kRimRings = 5;          // An image circle ends within this many.
constexpr float kStrayShare = 0.12F;  // Of a ring, that flare or an overlay may light.
constexpr float kLitShare = 0.6F;     // Of the ring inside a rim, in three quadrants.

/// The share of a row or column that is brighter than a bar.
float lit_share(const Thumbnail& thumbnail, int first, int step, int count) {
  int lit = 0;
  for (int i = 0; i < count; ++i) lit += thumbnail.luminance[first + i * step] > kBarLevel;
  return static_cast<float>(lit) / count;
}

/// The width of the bars at both ends of an axis. `share` gives the lit share of a line across it.
template <class Share>
int find_bars(int lines, int previous, Share share) {
  const int widest = static_cast<int>(lines * (1 - kNarrowestPicture) / 2);
  const auto both = [&](int line) { return std::minmax({share(line), share(lines - 1 - line)}); };
  int bar = 0;
  // Subtitles and logos may stand in one bar, and light a little of it.
  while (bar < widest && both(bar).first < 0.02F && both(bar).second < 0.4F) ++bar;
  const bool straight_edge = bar > 0 && bar < widest && both(bar + 1).second > kLitShare;
  return straight_edge ? bar : std::min(bar, previous);
}

/// Calls `visit` with the ring, the quadrant and the luminance of a quarter of the pixels.
template <class Visitor>
void sample_rings(const Thumbnail& thumbnail, const RadialFrame& radial, float first_radius,
                  Visitor visit) {
  const auto [width, height, aspect] = thumbnail.geometry;
  for (int y = 0; y < height; y += 2) {
    for (int x = 0; x < width; x += 2) {
      if (const float r = radial.radius(x, y); r >= first_radius) {
        const int quadrant = 2 * (y > radial.center_y) + (x > radial.center_x);
        visit(std::min(static_cast<int>(r * kRings), kRings - 1), quadrant,
              thumbnail.luminance[y * width + x]);
      }
    }
  }
}

/// The mean and the deviation in the second darkest corner, just inside any line along the edge.
std::pair<float, float> measure_surround(const Thumbnail& thumbnail) {
  const auto [width, height, aspect] = thumbnail.geometry;
  const Eigen::Map<const Eigen::ArrayXXf> pixels(thumbnail.luminance.data(), width, height);
  constexpr int kInset = 3;
  std::array<std::pair<float, float>, 4> corners;
  for (int i = 0; i < 4; ++i) {
    const auto corner =
        pixels.block<kCornerSide, kCornerSide>(i % 2 == 0 ? kInset : width - kInset - kCornerSide,
                                               i < 2 ? kInset : height - kInset - kCornerSide);
    const float mean = corner.mean();
    corners[i] = {mean, std::sqrt((corner - mean).square().mean())};
  }
  std::ranges::sort(corners);
  return corners[1];
}

}  // namespace

float find_image_circle(const Thumbnail& thumbnail, const Axis& axis, float previous) {
  const RadialFrame radial(thumbnail.geometry, axis);
  const auto [width, height, aspect] = thumbnail.geometry;
  if (std::min(width, height) < 4 * kCornerSide) return 0;
  const std::pair<float, float> corner = measure_surround(thumbnail);
  const float surround = corner.first;
  const float noise = corner.second;
  if (surround > kBrightestSurround || noise > kNearBlack + surround / 4) return 0;

  // A circle fills most of the shorter side. Anything smaller is a subject in the dark.
  const float smallest = 0.4F * std::min(width * radial.scale_x, height * radial.scale_y);
  const float tolerance = std::max(0.4F * surround, 2.5F * noise) + kNearBlack / 2;
  using Counts = Eigen::Array<float, kRings, 4>;
  Counts total = Counts::Zero();
  Counts lit = Counts::Zero();
  Counts darker = Counts::Zero();
  sample_rings(thumbnail, radial, smallest - 1.0F * kRimRings / kRings,
               [&](int ring, int quadrant, float level) {
                 total(ring, quadrant) += 1;
                 lit(ring, quadrant) += level > surround + tolerance;
                 darker(ring, quadrant) += level < surround - tolerance;
               });

  int rim = kRings;
  while (rim > 0 && lit.row(rim - 1).sum() <= kStrayShare * total.row(rim - 1).sum()) --rim;
  const float radius = static_cast<float>(rim) / kRings;
  const bool found = radius >= smallest && rim >= kRimRings && rim <= kRings - 3 &&
                     (lit > kLitShare * total).row(rim - kRimRings).count() >= 3 &&
                     (darker + lit).bottomRows(kRings - rim).sum() <
                         kStrayShare * total.bottomRows(kRings - rim).sum();
  if (found) return std::max(radius, previous);
  return radius <= previous + 1.0F / kRings ? previous : 0;
}

PictureArea find_picture_area(const Thumbnail& thumbnail, const Axis& axis,
                              const PictureArea& previous) {
  const int width = thumbnail.geometry.width;
  const int height = thumbnail.geometry.height;
  PictureArea area;
  area.bar_x = find_bars(width, previous.bar_x,
                         [&](int x) { return lit_share(thumbnail, x, width, height); });
  area.bar_y = find_bars(height, previous.bar_y,
                         [&](int y) { return lit_share(thumbnail, y * width, 1, width); });
  const Geometry inside{width - 2 * area.bar_x, height - 2 * area.bar_y,
                        thumbnail.geometry.pixel_aspect};
  area.radius = static_cast<float>(inside.half_diagonal() / thumbnail.geometry.half_diagonal());

  const float circle = find_image_circle(thumbnail, axis, previous.round ? previous.radius : 0);
  // The corners of a picture between bars are the last lit thing too, but they are no circle.
  if (circle > 0 && circle < 0.9F * area.radius + (area.radius == 1 ? 0.1F : 0)) {
    area.radius = circle;
    area.round = true;
  }
  return area;
}

}  // namespace dv
