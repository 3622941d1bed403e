#include "estimate/fused/picture_area.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace dv {
namespace {

constexpr float kBarLevel = 0.002F;         // Bars are black but for noise.
constexpr float kNarrowestPicture = 0.25F;  // Portrait video within a landscape frame has 0.32.

constexpr int kRings = 64;                    // In a half-diagonal.
constexpr float kBrightestSurround = 0.007F;  // A sensor's black level: 20 codes of 255.
constexpr int kRimRings = 5;                  // An image circle ends within this many.
constexpr float kStrayShare = 0.12F;          // Of a ring, that flare or an overlay may light.
constexpr float kLitShare = 0.6F;             // Of the ring inside a rim.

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

/// Calls `visit` with the ring and the luminance of a quarter of the pixels.
template <class Visitor>
void sample_rings(const Thumbnail& thumbnail, const RadialFrame& radial, float first_radius,
                  Visitor visit) {
  const auto [width, height, aspect] = thumbnail.geometry;
  for (int y = 0; y < height; y += 2) {
    for (int x = 0; x < width; x += 2) {
      if (const float r = radial.radius(x, y); r >= first_radius) {
        visit(std::min(static_cast<int>(r * kRings), kRings - 1),
              thumbnail.luminance[y * width + x]);
      }
    }
  }
}

/// The radius of an image circle on an even, dark surround, or 0.
float find_circle(const Thumbnail& thumbnail, const RadialFrame& radial, float previous) {
  const auto [width, height, aspect] = thumbnail.geometry;
  const int inset = std::min({width / 2, height / 2, 3});  // Past any dark line along the edge.
  std::array<float, 4> corners{};
  for (int i = 0; i < 4; ++i) {
    const int x = i % 2 == 0 ? inset : width - 1 - inset;
    corners[i] = thumbnail.luminance[(i < 2 ? inset : height - 1 - inset) * width + x];
  }
  std::ranges::sort(corners);
  const float surround = corners[1];
  if (surround > kBrightestSurround) return 0;

  // A circle fills most of the shorter side. Anything smaller is a subject in the dark.
  const float smallest = 0.4F * std::min(width * radial.scale_x, height * radial.scale_y);
  const float lit_level = 1.6F * surround + kNearBlack / 2;
  const float dark_level = surround / 1.6F - kNearBlack / 2;
  std::array<float, kRings> total{};
  std::array<float, kRings> lit{};
  std::array<float, kRings> darker{};
  sample_rings(thumbnail, radial, smallest - 1.0F * kRimRings / kRings, [&](int ring, float level) {
    total[ring] += 1;
    lit[ring] += level > lit_level;
    darker[ring] += level < dark_level;
  });

  int rim = kRings;
  while (rim > 0 && lit[rim - 1] <= kStrayShare * total[rim - 1]) --rim;
  const float radius = static_cast<float>(rim) / kRings;
  const auto outside = [&](const auto& counts) {
    return std::accumulate(counts.begin() + rim, counts.end(), 0.0F);
  };
  const bool found = radius >= smallest && rim >= kRimRings && rim <= kRings - 3 &&
                     lit[rim - kRimRings] > kLitShare * total[rim - kRimRings] &&
                     outside(darker) + outside(lit) < kStrayShare * outside(total);
  if (found) return std::max(radius, previous);
  return radius <= previous + 1.0F / kRings ? previous : 0;
}

}  // namespace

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

  const float circle = find_circle(thumbnail, RadialFrame(thumbnail.geometry, axis),
                                   previous.round ? previous.radius : 0);
  // The corners of a picture between bars are the last lit thing too, but they are no circle.
  if (circle > 0 && circle < 0.9F * area.radius + (area.radius == 1 ? 0.1F : 0)) {
    area.radius = circle;
    area.round = true;
  }
  return area;
}

}  // namespace dv
