#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "core/thumbnail/thumbnail.h"

namespace dv {

/// The square root of a thumbnail's luminance, at four scales. Noise is about even on that scale,
/// and a gain on the light is still a gain.
class Pyramid {
 public:
  static constexpr int kLevels = 4;
  static constexpr int kMargin = 8;  ///< Edge pixels are repeated this far.

  struct Level {
    int stride() const { return width + 2 * kMargin; }
    float* row(int y) { return &pixels[(y + kMargin) * stride() + kMargin]; }
    const float* row(int y) const { return &pixels[(y + kMargin) * stride() + kMargin]; }
    void resize(int new_width, int new_height);
    void fill_margin();

    int width = 0;
    int height = 0;
    std::vector<float> pixels;
  };

  /// Allocates only for a new size.
  void build(const Thumbnail& thumbnail);

  const Level& level(int index) const { return levels_[index]; }

  /// The whole picture's shift since `before`, in thumbnail pixels, to within a few.
  Eigen::Vector2f shift_since(const Pyramid& before) const;

 private:
  std::array<Level, kLevels> levels_;
};

}  // namespace dv
