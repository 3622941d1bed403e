// A simulated camera in a simulated world, for the blind estimator.
#pragma once

#include <functional>
#include <vector>

#include "tests/core/support/picture.h"

namespace dv::test {

/// Linear light on a plane that wraps around.
class World {
 public:
  /// Overlapping, textured discs of all sizes, which share the statistics of natural pictures.
  explicit World(unsigned seed);

  Rgb at(double x, double y) const;

 private:
  static constexpr int kSide = 768;
  std::vector<std::array<float, 3>> light_;
};

/// Made once for each seed.
template <unsigned Seed>
const World& world() {
  static const World kWorld(Seed);
  return kWorld;
}

/// V = cos⁴, by the stops that it loses in the corner.
struct Lens {
  double at(double r) const;

  double corner_loss = 0;
  double center_x = 0.5;
  double center_y = 0.5;
  Rgb tint{};  ///< Stops that each channel loses in the corner beyond that, in proportion to r².
};

using Light = std::function<Rgb(int x, int y)>;

/// Parts of `world` that do not overlap.
inline Light scene(const World& world, int index) {
  return [&world, left = index % 2 * 384, top = index / 2 * 192](int x, int y) {
    return world.at(left + x, top + y);
  };
}

struct Camera {
  /// Records `scene` through the lens as 8-bit BT.1886 video, with fresh noise.
  Picture shoot(const Light& scene);
  /// Wanders over the world, by about a quarter of the frame each second.
  Picture pan(const World& world, double time);

  Lens lens{};
  double exposure = 0;  ///< Stops.
  double noise = 1;     ///< Codes.
  int width = 320;
  int height = 180;
  unsigned shots = 0;
};

}  // namespace dv::test
