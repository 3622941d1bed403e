#pragma once

#include <cstdint>
#include <vector>

#include "falloff/falloff.h"
#include "frame/geometry.h"

namespace dv {

/// How a fall-off becomes the number that samples are multiplied by.
struct GainLaw {
  float exponent = -1;  ///< On V: minus the strength to remove it, plus to add it.
  float ceiling = 8;
  float exposure = 1;   ///< A linear factor, after the ceiling.
  float gamma = 1;      ///< The table holds gain^(1/gamma), for use on code values.
  float tolerance = 0;  ///< Relative error allowed for interpolation between nodes.

  bool operator==(const GainLaw&) const = default;
};

struct GainRange {
  float lowest = 1;
  float highest = 1;
};

/// The gain at every `step()`th pixel, for bilinear interpolation. The step is as wide as the
/// curve allows, usually 16 to 64 pixels, so that a moving estimate is cheap to follow.
class GainTable {
 public:
  /// Wider cells would save nothing that can be measured.
  static constexpr int kWidestShift = 6;
  static constexpr int kWidestStep = 1 << kWidestShift;

  /// Does nothing if the arguments are those of the last call. Allocates only for a new geometry.
  void update(const Falloff& falloff, const Geometry& geometry, const GainLaw& law);

  int shift() const { return shift_; }
  int step() const { return 1 << shift_; }
  float lowest() const { return range_.lowest; }
  float highest() const { return range_.highest; }
  /// The largest change from one pixel to the next, as a share of the gain.
  float slope() const { return slope_; }
  bool is_unity() const { return unity_; }
  int columns() const { return columns_; }
  int rows() const { return (geometry_.height >> shift_) + 2; }
  /// Steps whenever the nodes change.
  uint64_t serial() const { return serial_; }

  /// The nodes at y = index * step(). Both axes run one node past the frame.
  const float* row(int index) const { return &nodes_[static_cast<size_t>(index) * columns_]; }

 private:
  int columns_at(int shift) const { return (geometry_.width >> shift) + 2; }
  size_t nodes_at(int shift) const {
    return static_cast<size_t>(columns_at(shift)) * ((geometry_.height >> shift) + 2);
  }
  int finest_shift() const;
  void survey(const RadialFrame& radial);

  Falloff falloff_;
  Geometry geometry_;
  GainLaw law_;
  std::vector<float> nodes_;
  int shift_ = 0;
  int columns_ = 0;
  GainRange range_;
  float slope_ = 0;
  bool unity_ = true;
  uint64_t serial_ = 0;
};

}  // namespace dv
