#include "core/scene/scene_signature.h"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

namespace dv {
namespace {

constexpr float kSameLevel = 0.12F;  // Stops.

float median(float* values, int count) {
  std::nth_element(values, values + count / 2, values + count);
  return values[count / 2];
}

/// The pixels of one cell, in a plane that is laid out like a thumbnail's.
auto cell_of(const float* plane, const Geometry& geometry, int cell) {
  constexpr int kSide = SceneSignature::kSide;
  const int left = cell % kSide * geometry.width / kSide;
  const int top = cell / kSide * geometry.height / kSide;
  return Eigen::Map<const Eigen::ArrayXXf, 0, Eigen::OuterStride<>>(
      plane + top * geometry.width + left, (cell % kSide + 1) * geometry.width / kSide - left,
      (cell / kSide + 1) * geometry.height / kSide - top, Eigen::OuterStride<>(geometry.width));
}

}  // namespace

SceneSignature::SceneSignature(const Thumbnail& thumbnail) {
  float total = 0;
  for (int cell = 0; cell < kCells; ++cell) {
    const auto light = cell_of(thumbnail.luminance.data(), thumbnail.geometry, cell);
    const float sum = light.sum();
    level[cell] = std::log2(std::max(sum / std::max<float>(light.size(), 1), kNearBlack));
    total += sum;
  }
  exposure = std::log2(std::max(total / thumbnail.size(), 1e-6F));
}

SceneSignature::SceneSignature(const Thumbnail& thumbnail, const float* mask,
                               const PictureArea& area)
    : SceneSignature(thumbnail) {
  const Geometry& geometry = thumbnail.geometry;
  for (int cell = 0; cell < kCells; ++cell) {
    const auto flags = cell_of(mask, geometry, cell);
    const float good = flags.sum();
    usable[cell] = 2 * good > flags.size();
    usable_share += good;
  }
  const int inside = (geometry.width - 2 * area.bar_x) * (geometry.height - 2 * area.bar_y);
  usable_share /= std::max(inside, 1);
}

float SceneSignature::likeness(const SceneSignature& other) const {
  std::array<float, kCells> steps;
  int count = 0;
  for (int cell = 0; cell < kCells; ++cell) {
    steps[count] = level[cell] - other.level[cell];
    count += usable[cell] && other.usable[cell];
  }
  if (count == 0) return 0;
  const float middle = median(steps.data(), count);
  const auto same = std::count_if(steps.begin(), steps.begin() + count,
                                  [&](float step) { return std::abs(step - middle) < kSameLevel; });
  return static_cast<float>(same) / std::min(usable.count(), other.usable.count());
}

float SceneSignature::distance(const SceneSignature& other) const {
  using Levels = Eigen::Array<float, kCells, 1>;
  Levels steps = Levels::Map(level.data()) - Levels::Map(other.level.data());
  const float middle = median(steps.data(), kCells);
  return (steps - middle).abs().mean();
}

}  // namespace dv
