#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/falloff/falloff.h"
#include "core/frame/geometry.h"

namespace dv {

/// How a fall-off becomes the numbers that samples are multiplied by.
struct GainLaw {
  float exponent = -1;  ///< On V: minus the strength to remove it, plus to add it.
  float ceiling = 8;
  float exposure = 1;   ///< A linear factor, after the ceiling.
  float gamma = 1;      ///< The table holds gain^(1/gamma), for use on code values.
  float tolerance = 0;  ///< Relative error allowed for interpolation between nodes.
  bool colour = true;   ///< Whether the frame has channels to tell apart.

  float look = 0;  ///< The creative vignette's amount, -1 for black corners.
  bool circular_look = false;
  float look_gamma = 1;  ///< On its multiplier, for frames that are not gamma-coded.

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

  /// The layer after the three colour channels: the creative vignette's multiplier.
  static constexpr int kLook = 3;

  /// Does nothing if the arguments are those of the last call. Allocates only for a new geometry
  /// or a new layer.
  void update(const Falloff& falloff, const Geometry& geometry, const GainLaw& law);

  int shift() const { return shift_; }
  int step() const { return 1 << shift_; }
  /// Both axes run one node past the frame.
  int columns() const { return (geometry_.width >> shift_) + 2; }
  int rows() const { return (geometry_.height >> shift_) + 2; }

  /// Over all colour channels.
  float lowest() const { return range_.lowest; }
  float highest() const { return range_.highest; }
  /// The largest change from one pixel to the next, as a share of the gain.
  float slope() const { return slope_; }

  bool is_unity() const { return unity_; }
  bool is_tinted() const { return tinted_; }
  bool has_look() const { return law_.look != 0; }
  /// Steps whenever the nodes change.
  uint64_t serial() const { return serial_; }

  /// The nodes at y = index * step(). kLook exists only with has_look().
  const float* row(int layer, int index) const {
    return &layers_[tinted_ || layer == kLook ? layer : 0][static_cast<size_t>(index) * columns()];
  }

 private:
  int finest_shift() const;
  void choose_step(const RadialFrame& radial);
  float* start_layer(int layer);
  void fill_channel(int channel, const RadialFrame& radial);
  void fill_look();

  Falloff falloff_;
  Geometry geometry_;
  GainLaw law_;
  bool valid_ = false;

  std::array<std::vector<float>, 4> layers_;
  int shift_ = 0;
  GainRange range_;
  float slope_ = 0;
  bool unity_ = true;
  bool tinted_ = false;
  uint64_t serial_ = 0;
};

}  // namespace dv
