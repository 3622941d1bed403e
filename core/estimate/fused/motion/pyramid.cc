#include "core/estimate/fused/motion/pyramid.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dv {
namespace {

constexpr int kSearch = 6;  // Pixels of the coarsest level: a seventh of the picture.

}  // namespace

void Pyramid::Level::resize(int new_width, int new_height) {
  width = new_width;
  height = new_height;
  pixels.resize(static_cast<size_t>(stride()) * (height + 2 * kMargin));
}

void Pyramid::Level::fill_margin() {
  for (int y = 0; y < height; ++y) {
    std::fill_n(row(y) - kMargin, kMargin, row(y)[0]);
    std::fill_n(row(y) + width, kMargin, row(y)[width - 1]);
  }
  for (int y = 1; y <= kMargin; ++y) {
    std::copy_n(row(0) - kMargin, stride(), row(-y) - kMargin);
    std::copy_n(row(height - 1) - kMargin, stride(), row(height - 1 + y) - kMargin);
  }
}

void Pyramid::build(const Thumbnail& thumbnail) {
  Level& base = levels_[0];
  base.resize(thumbnail.geometry.width, thumbnail.geometry.height);
  for (int y = 0; y < base.height; ++y) {
    const float* light = &thumbnail.luminance[static_cast<size_t>(y) * base.width];
    std::transform(light, light + base.width, base.row(y),
                   [](float value) { return std::sqrt(std::abs(value)); });
  }
  base.fill_margin();

  // Pixel i of a level lies on pixel 2i of the one before.
  for (int level = 1; level < kLevels; ++level) {
    const Level& fine = levels_[level - 1];
    Level& coarse = levels_[level];
    coarse.resize((fine.width + 1) / 2, (fine.height + 1) / 2);
    for (int y = 0; y < coarse.height; ++y) {
      const auto column = [above = fine.row(2 * y - 1), middle = fine.row(2 * y),
                           below = fine.row(2 * y + 1)](int x) {
        return above[x] + 2 * middle[x] + below[x];
      };
      float* out = coarse.row(y);
      for (int x = 0; x < coarse.width; ++x) {
        out[x] = (column(2 * x - 1) + 2 * column(2 * x) + column(2 * x + 1)) / 16;
      }
    }
    coarse.fill_margin();
  }
}

Eigen::Vector2f Pyramid::shift_since(const Pyramid& before) const {
  const Level& now = levels_.back();
  const Level& then = before.levels_.back();
  using Block = Eigen::Map<const Eigen::ArrayXXf, 0, Eigen::OuterStride<>>;
  float least = std::numeric_limits<float>::max();
  Eigen::Vector2f best = Eigen::Vector2f::Zero();
  // Differences between neighbours ignore exposure and fall-off, which stay put as the scene moves.
  for (int dy = -kSearch; dy <= kSearch; ++dy) {
    for (int dx = -kSearch; dx <= kSearch; ++dx) {
      const int width = now.width - std::abs(dx) - 1;
      const int height = now.height - std::abs(dy) - 1;
      if (width < kSearch || height < kSearch) continue;
      const float* a = now.row(std::max(dy, 0)) + std::max(dx, 0);
      const float* b = then.row(std::max(-dy, 0)) + std::max(-dx, 0);
      const auto change = [&](int offset) {  // In every other row, since each step spans two.
        return Block(a + offset, width, (height + 1) / 2, 2 * now.stride()) -
               Block(b + offset, width, (height + 1) / 2, 2 * now.stride());
      };
      const float mismatch = (change(now.stride() + 1) - change(0)).abs().mean() *
                             (1 + 0.01F * (std::abs(dx) + std::abs(dy)));
      if (mismatch < least) {
        least = mismatch;
        best = Eigen::Vector2f(dx, dy);
      }
    }
  }
  return best * (1 << (kLevels - 1));
}

}  // namespace dv
