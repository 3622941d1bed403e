#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/apply/grid_samples.h"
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

  bool operator==(const GainRange&) const = default;
};

/// The gain at every `step()`th pixel, for bilinear interpolation. The step is as wide as the
/// curve and the grid allow, usually 16 to 64 pixels, so that a moving estimate is cheap to follow.
///
/// It covers one Part. Its nodes are numbered from the corner of the whole frame.
class GainTable {
 public:
  static constexpr int kWidestShift = GridSamples::kWidestShift;
  static constexpr int kWidestStep = 1 << kWidestShift;

  /// The layer after the three colour channels: the creative vignette's multiplier.
  static constexpr int kLook = 3;

  /// Does nothing if the arguments are those of the last call. Allocates only for a new part or
  /// a new layer.
  void update(const Falloff& falloff, const Part& part, const GainLaw& law);

  int shift() const { return shift_; }
  int step() const { return 1 << shift_; }
  const Part& part() const { return part_; }

  /// Over all colour channels.
  float lowest() const { return range_.lowest; }
  float highest() const { return range_.highest; }
  /// The creative vignette's multiplier lies between this and 1.
  float farthest_look() const;
  /// The largest change from one pixel to the next, as a share of the gain.
  float slope() const { return slope_; }
  /// The same, of red's or blue's gain less green's.
  float tint_slope() const { return tint_slope_; }

  bool is_unity() const { return unity_; }
  bool is_tinted() const { return tinted_; }
  bool has_look() const { return law_.look != 0; }
  /// Steps whenever the nodes change.
  uint64_t serial() const { return serial_; }

  /// The node at pixel (column, row) * step(), with the rest of its row after it. Both axes run
  /// one node past the part, and a vector may be loaded from any. kLook exists only with
  /// has_look().
  const float* nodes(int layer, int column, int row) const {
    const size_t line = static_cast<size_t>(row - first_row()) * columns();
    return &layers_[tinted_ || layer == kLook ? layer : 0][line + column - first_column()];
  }
  /// Interpolated at a pixel of the frame that the nodes cover.
  float at(int layer, int x, int y) const;

 private:
  int first_column() const { return part_.left >> shift_; }
  int first_row() const { return part_.top >> shift_; }
  int columns() const { return (part_.right() >> shift_) - first_column() + 2; }
  int rows() const { return (part_.bottom() >> shift_) - first_row() + 2; }
  /// Where the nth of those lies within the part.
  int x_of(int column) const { return ((first_column() + column) << shift_) - part_.left; }
  int y_of(int row) const { return ((first_row() + row) << shift_) - part_.top; }

  size_t most_nodes(int shift) const;
  int finest_shift() const;
  void choose_step(const RadialFrame& radial);
  float* start_layer(int layer);
  void fill_channel(int channel, const RadialFrame& radial);
  void fill_look();
  void measure_slopes();

  Falloff falloff_;
  Part part_;
  GainLaw law_;
  bool valid_ = false;

  GridSamples grid_;
  std::array<std::vector<float>, 4> layers_;
  int shift_ = 0;
  GainRange range_;
  float slope_ = 0;
  float tint_slope_ = 0;
  bool unity_ = true;
  bool tinted_ = false;
  uint64_t serial_ = 0;
};

}  // namespace dv
