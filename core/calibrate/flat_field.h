#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/calibrate/light_map.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Why footage is no flat field.
enum class Flaw { kClipped, kDark, kObjects, kTiny, kNoFrames };

/// Throws the Error that names the flaw and the way out.
[[noreturn]] void refuse(Flaw flaw);

/// The mean of the thumbnails of a blank surface. Flicker and drifting exposure scale a whole
/// frame, and so leave the shape of the mean alone. It allocates only when the size changes.
class FlatField {
 public:
  /// Leaves out a frame that has a flaw. A `frame` of another shape starts the mean afresh.
  void add(const Thumbnail& thumbnail, const Geometry& frame);

  /// Bars, lines along the edges, an unlit surround and clipped spots have no weight. A channel
  /// that the surface hardly reflects is replaced by the strongest. Refuses if most frames were
  /// flawed.
  LightMap map() const;

  /// The frames that are in the mean.
  int frames() const { return frames_; }

 private:
  Geometry frame_;
  Geometry geometry_;  ///< Of the thumbnails.
  std::array<std::vector<double>, 3> sums_;
  std::vector<int> clipped_;
  int frames_ = 0;
  std::array<int, 4> flawed_{};  ///< Frames, by Flaw.
};

/// The weight of a sample that is too dark to measure, as against 0 for one that is no part of the
/// picture. Neither counts in a fit.
constexpr float kUnlit = -1;

}  // namespace dv
