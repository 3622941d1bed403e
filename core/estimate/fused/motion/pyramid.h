#pragma once

#include <Eigen/Core>
#include <array>
#include <optional>
#include <vector>

#include "core/thumbnail/thumbnail.h"

namespace dv {

/// The square root of a thumbnail's luminance, at four scales. Noise is about even on that scale,
/// and a gain on the light is still a gain.
class Pyramid {
 public:
  static constexpr int kLevels = 4;
  static constexpr int kPatch = 8;

  /// Indexed (x, y).
  template <int Size>
  using Window = Eigen::Array<float, Size, Size>;

  /// Allocates only for a new size.
  void build(const Thumbnail& thumbnail);

  /// The pixels around a point, which is given in the pixels of that level.
  template <int Size>
  Window<Size> sample(int level, const Eigen::Vector2f& center) const {
    const Level& from = levels_[level];
    const Eigen::Array2f last(from.width - 1, from.height - 1);
    const Eigen::Array2f corner = center.array().max(0).min(last) + (kMargin - (Size - 1) / 2.0F);
    const Eigen::Array2i whole = corner.cast<int>();
    const Eigen::Array2f part = corner - whole.cast<float>();
    using Block = Eigen::Map<const Eigen::Array<float, Size, Size + 1>, 0, Eigen::OuterStride<>>;
    const Eigen::OuterStride<> stride(from.stride());
    const float* first = &from.pixels[whole.y() * from.stride() + whole.x()];
    const Eigen::Array<float, Size, Size + 1> across =
        Block(first, stride) * (1 - part.x()) + Block(first + 1, stride) * part.x();
    return across.template leftCols<Size>() * (1 - part.y()) +
           across.template rightCols<Size>() * part.y();
  }

  /// The whole picture's shift since `before`, in thumbnail pixels, to within a few.
  Eigen::Vector2f shift_since(const Pyramid& before) const;

  /// Follows the patch at `from` in `before` into this pyramid, starting `guess` away: pyramidal
  /// Lucas-Kanade, blind to gain. Empty if what it finds does not look the same.
  std::optional<Eigen::Vector2f> follow(const Pyramid& before, const Eigen::Vector2f& from,
                                        const Eigen::Vector2f& guess) const;

  /// How well a patch can be located: its relative gradient in its weakest direction.
  float cornerness(const Eigen::Vector2f& center) const;

 private:
  static constexpr int kMargin = kPatch;  ///< Edge pixels are repeated this far.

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

  std::array<Level, kLevels> levels_;
};

}  // namespace dv
