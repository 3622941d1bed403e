#include "core/scene/bright_channel.h"

#include <algorithm>

namespace dv {
namespace {

/// Thumbnail pixels between samples. It leaves about six in the innermost and outermost rings.
constexpr int kPitch = 4;

/// The brightest of fewer says more about the scene than about the ring.
constexpr int kFewestSamples = 3;

}  // namespace

RadialBrightChannel measure_bright_channel(const Thumbnail& thumbnail, const Axis& axis) {
  constexpr int kRings = RadialBrightChannel::kRings;
  const RadialFrame radial(thumbnail.geometry, axis);
  const auto [width, height, aspect] = thumbnail.geometry;
  const auto& [red, green, blue] = thumbnail.rgb;
  const float rings_per_radius = kRings / radial.reach;

  std::array<float, kRings> peak{};
  std::array<int, kRings> samples{};
  for (int y = (height - 1) % kPitch / 2; y < height; y += kPitch) {
    for (int x = (width - 1) % kPitch / 2; x < width; x += kPitch) {
      const int i = y * width + x;
      if (thumbnail.clipped[i] != 0) continue;
      const int ring = std::min<int>(radial.radius(x, y) * rings_per_radius, kRings - 1);
      peak[ring] = std::max({peak[ring], red[i], green[i], blue[i]});
      ++samples[ring];
    }
  }

  RadialBrightChannel channel;
  channel.reach = radial.reach;
  for (int ring = 0; ring < kRings; ++ring) {
    if (samples[ring] >= kFewestSamples) channel.peak[ring] = peak[ring];
  }
  return channel;
}

}  // namespace dv
