#pragma once

#include <array>
#include <bitset>

#include "core/scene/picture_area.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// A coarse map of a picture's levels, by which cuts are found and views are known again.
/// Comparisons allow for a change of exposure.
struct SceneSignature {
  static constexpr int kSide = 20;
  static constexpr int kCells = kSide * kSide;

  SceneSignature() = default;
  /// Takes no cell for usable, which is enough for distance().
  explicit SceneSignature(const Thumbnail& thumbnail);
  /// `mask` is 1 for each pixel that is neither clipped, nor near black, nor outside `area`.
  SceneSignature(const Thumbnail& thumbnail, const float* mask, const PictureArea& area);

  /// The share of the usable cells that are at the same level in both.
  float likeness(const SceneSignature& other) const;

  /// The mean difference in stops, over all cells.
  float distance(const SceneSignature& other) const;

  std::array<float, kCells> level{};  ///< Stops.
  std::bitset<kCells> usable;
  float usable_share = 0;  ///< Of the pixels between the bars.
  float exposure = 0;      ///< The mean light, in stops.
};

}  // namespace dv
