#include "core/scene/picture_area.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numbers>

namespace dv {
namespace {

constexpr float kBarLevel = 0.002F;         // Bars are black but for noise.
constexpr float kNarrowestPicture = 0.25F;  // Portrait video within a landscape frame has 0.32.
constexpr float kLitShare = 0.6F;           // Of a line or an arc along the picture's edge.

constexpr int kRings = 64;                    // In a half-diagonal.
constexpr int kRays = 256;                    // Around the axis.
constexpr int kRimRings = 6;                  // An image circle ends within this many.
constexpr int kRimQuadrants = 3;              // That must show the rim of a new circle.
constexpr float kBrightestSurround = 0.012F;  // Black level and flare: 40 codes of 255.
constexpr float kStrayShare = 0.06F;          // Of a ring, that the picture may light past its rim.

/// The most by which light falls within kRimRings behind a smooth lens that loses 6 stops.
constexpr float kSteepestLens = 2.5F;

/// Code values fall this many times as fast toward a rim as beyond it. A lens's fall goes on.
constexpr float kRimSlopeRatio = 6;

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

/// The luminance on each ray at one radius. It is NaN outside the frame, and so compares false.
using Ring = Eigen::Array<float, kRays, 1>;

/// Reads a thumbnail in rings around the axis.
class PolarView {
 public:
  /// Sensors and scalers spoil the outermost pixels, so a `border` of them is left out.
  PolarView(const Thumbnail& thumbnail, const RadialFrame& radial, float border)
      : thumbnail_(thumbnail), radial_(radial), border_(border) {
    const Ring angles = Ring::LinSpaced(0.5F, kRays - 0.5F) * (2 * std::numbers::pi / kRays);
    step_x_ = angles.cos() / (radial.scale_x * kRings);
    step_y_ = angles.sin() / (radial.scale_y * kRings);
  }

  Ring ring(int index) const {
    const int width = thumbnail_.geometry.width;
    const int height = thumbnail_.geometry.height;
    const Ring x = step_x_ * index + (radial_.center_x + 0.5F);
    const Ring y = step_y_ * index + (radial_.center_y + 0.5F);
    const Ring margin = x.min(width - x).min(y.min(height - y));
    return Ring::NullaryExpr([&](Eigen::Index ray) {
      return margin[ray] > border_
                 ? thumbnail_.luminance[static_cast<int>(y[ray]) * width + static_cast<int>(x[ray])]
                 : NAN;
    });
  }

  /// A circle fills most of the shorter side. Anything smaller is a subject in the dark.
  int first() const {
    const auto [width, height, aspect] = thumbnail_.geometry;
    const float smallest = 0.4F * std::min(width * radial_.scale_x, height * radial_.scale_y);
    return std::max(static_cast<int>(std::ceil(smallest * kRings)), kRimRings);
  }
  /// The outermost ring that still crosses the corners on a few rays.
  int last() const { return static_cast<int>(std::min(radial_.reach, 1.0F) * kRings - 1.5F); }

 private:
  const Thumbnail& thumbnail_;
  RadialFrame radial_;
  float border_;
  Ring step_x_, step_y_;  ///< Pixels from one ring to the next.
};

/// Of the samples that are in the frame.
template <class Samples>
float share_above(const Samples& samples, float level) {
  return (samples > level).count() / std::max<float>((!samples.isNaN()).count(), 1);
}

/// NaN for a ring outside the frame.
float median_level(Ring ring) {
  const auto end = std::remove_if(ring.begin(), ring.end(), [](float v) { return std::isnan(v); });
  const auto middle = ring.begin() + (end - ring.begin()) / 2;
  std::nth_element(ring.begin(), middle, end);
  return *middle;
}

/// In how many quadrants light falls faster than behind any lens, on more than `share` of the rays.
int quadrants_falling(const Ring& inner, const Ring& outer, float share) {
  const Ring excess = inner - kSteepestLens * outer;
  int quadrants = 0;
  for (int first = 0; first < kRays; first += kRays / 4)
    quadrants += share_above(excess.segment<kRays / 4>(first), kNearBlack / 2) > share;
  return quadrants;
}

/// Whether light falls toward a ring so fast, and then stops falling.
bool has_rim(const PolarView& view, int index, int least_quadrants) {
  if (quadrants_falling(view.ring(index - kRimRings), view.ring(index), kLitShare) <
      least_quadrants)
    return false;

  // A square root is near enough to a code value.
  const auto code = [&](int ring) { return std::sqrt(median_level(view.ring(ring))); };
  const auto slope = [&](int from, int to) { return (code(from) - code(to)) / (to - from); };
  return slope(index - kRimRings, index) >
         kRimSlopeRatio * slope(index, std::min(index + kRimRings, view.last()));
}

/// What a ring may hold besides the level of a surround.
enum class Labels { kAllowed, kOnlyFurtherOut };

/// Whether a ring is dark, and most of what lies beyond it has its level. The rest may be labels.
bool starts_surround(const PolarView& view, int index, Labels labels) {
  const Ring first = view.ring(index);
  if (share_above(first, kBrightestSurround) >= 0.5F) return false;
  const float level = median_level(first);
  constexpr float kFlare = 0.4F;  // The share by which it varies the level.
  const float tolerance = kFlare * level + kNearBlack / 2;

  // Labels light as much of a ring further out, while what is left of a picture dwindles.
  const auto lit = [&](int ring) { return share_above(view.ring(ring), level + tolerance); };
  const float labelled =
      labels == Labels::kAllowed ? lit(std::min(index + kRimRings, view.last())) : 0;
  if (lit(index) > labelled + kStrayShare) return false;

  Eigen::Index majority = 0;
  for (int ring = index; ring <= view.last(); ++ring) {
    const Ring stray = (view.ring(ring) - level).abs();
    majority += (stray <= tolerance).count() - (stray > tolerance).count();
  }
  return majority > 0;
}

}  // namespace

float find_image_circle(const Thumbnail& thumbnail, const Axis& axis, float previous) {
  const auto [width, height, aspect] = thumbnail.geometry;
  if (std::min(width, height) < kRings / 2) return 0;
  const PolarView view(thumbnail, RadialFrame(thumbnail.geometry, axis), 1);
  const int first = view.first();
  for (int index = first; index < view.last() - 1; ++index) {
    if (!starts_surround(view, index, Labels::kAllowed) || !has_rim(view, index, kRimQuadrants))
      continue;
    // The test for a rim reaches inward, so it may first pass some rings into the surround.
    while (index > first && starts_surround(view, index - 1, Labels::kAllowed)) --index;
    return std::max(static_cast<float>(index) / kRings, previous);
  }
  if (previous == 0) return 0;
  // Half a rim or a surround keeps a circle, or flare would make it come and go. The ring at
  // which it was found only just passed, so the next is asked. With no rim in sight, nothing tells
  // a label on that ring from a picture that has grown.
  const int known = std::min(static_cast<int>(std::lround(previous * kRings)) + 1, view.last());
  const bool stays =
      has_rim(view, known, 2) || starts_surround(view, known, Labels::kOnlyFurtherOut);
  return stays ? previous : 0;
}

bool may_have_circle(const Thumbnail& thumbnail, const Axis& axis) {
  constexpr int kBlur = 2;  // Rings that a pixel spans.
  constexpr float kShare = 0.4F;
  const PolarView view(thumbnail, RadialFrame(thumbnail.geometry, axis), 1e-3F);
  for (int index = view.last(); index >= view.first(); index -= kBlur) {
    const Ring outer = view.ring(index);
    if (share_above(outer, kBrightestSurround) > 1 - kShare) continue;
    const Ring inner = view.ring(std::max(index - kRimRings - 2 * kBlur, 0));
    if (quadrants_falling(inner, outer, kShare) >= kRimQuadrants) return true;
  }
  return false;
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
