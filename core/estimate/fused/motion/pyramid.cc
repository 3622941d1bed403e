#include "core/estimate/fused/motion/pyramid.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <limits>

namespace dv {
namespace {

constexpr int kPatch = Pyramid::kPatch;
constexpr int kMaxSteps = 6;
constexpr int kSearch = 6;               // Pixels of the coarsest level: a seventh of the picture.
constexpr float kLeastLikeness = 0.85F;  // Correlation between a patch and where it was found.

using Patch = Pyramid::Window<kPatch>;

/// A patch relative to its mean, and its gradients less theirs.
struct Template {
  explicit Template(const Pyramid::Window<kPatch + 2>& window) {
    const float scale = 1 / (window.block<kPatch, kPatch>(1, 1).mean() + 1e-3F);
    pixels = window.block<kPatch, kPatch>(1, 1) * scale;
    dx = (window.block<kPatch, kPatch>(2, 1) - window.block<kPatch, kPatch>(0, 1)) * (scale / 2);
    dy = (window.block<kPatch, kPatch>(1, 2) - window.block<kPatch, kPatch>(1, 0)) * (scale / 2);
    dx -= dx.mean();
    dy -= dy.mean();
    const float cross = (dx * dy).sum();
    structure << dx.square().sum(), cross, cross, dy.square().sum();
  }

  Patch pixels, dx, dy;
  Eigen::Matrix2f structure;
};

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
      const auto change = [&](int offset) {
        return Block(a + offset, width, height, now.stride()) -
               Block(b + offset, width, height, now.stride());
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

std::optional<Eigen::Vector2f> Pyramid::follow(const Pyramid& before, const Eigen::Vector2f& from,
                                               const Eigen::Vector2f& guess) const {
  Eigen::Vector2f at = from + guess;
  for (int level = kLevels - 2;; --level) {
    const float scale = 1.0F / (1 << level);
    const Template patch(before.sample<kPatch + 2>(level, from * scale));
    // The damping keeps a patch still along a direction in which it has no detail.
    const Eigen::Matrix2f inverse =
        (patch.structure + Eigen::Matrix2f::Identity() * (1e-4F + 0.01F * patch.structure.trace()))
            .inverse();
    const float settled = level == 0 ? 0.02F : 0.1F;  // Pixels.
    Patch seen;
    for (int step = 0; step < kMaxSteps; ++step) {
      seen = sample<kPatch>(level, at * scale);
      seen *= 1 / (seen.mean() + 1e-3F);
      const Patch error = seen - patch.pixels;
      const Eigen::Vector2f move =
          inverse * Eigen::Vector2f((error * patch.dx).sum(), (error * patch.dy).sum());
      at -= move.cwiseMax(-2).cwiseMin(2) / scale;
      if (move.squaredNorm() < settled * settled) break;
    }
    if (level > 0) continue;
    const Patch a = patch.pixels - patch.pixels.mean();
    const Patch b = seen - seen.mean();
    const bool alike = 2 * (a * b).sum() > kLeastLikeness * (a.square().sum() + b.square().sum());
    return alike ? std::optional(at) : std::nullopt;
  }
}

float Pyramid::cornerness(const Eigen::Vector2f& center) const {
  const Eigen::Matrix2f m = Template(sample<kPatch + 2>(0, center)).structure;
  const float half_gap = (m(0, 0) - m(1, 1)) / 2;
  const float weakest = m.trace() / 2 - std::sqrt(half_gap * half_gap + m(0, 1) * m(0, 1));
  return std::sqrt(std::max(weakest, 0.0F)) / kPatch;
}

}  // namespace dv
