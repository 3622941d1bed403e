#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "core/falloff/shading_grid.h"
#include "core/frame/geometry.h"

namespace dv {

/// The share V of the scene's light that the lens passes, in linear light, by distance from the
/// optical centre. Every source yields one, and nothing downstream learns which source it was.
struct Falloff {
  /// Keeps the error of linear interpolation under a tenth of a 10-bit code for real lenses.
  static constexpr int kIntervals = 256;

  using Curve = std::array<float, kIntervals + 1>;

  Falloff() { curve.fill(1); }

  /// Samples `function` from r = 0 to `last_radius`, in half-diagonals.
  template <class Function>
  Falloff(const Axis& lens_axis, float last_radius, Function function)
      : axis(lens_axis), reach(last_radius) {
    for (int i = 0; i <= kIntervals; ++i) curve[i] = static_cast<float>(function(radius(i)));
  }

  /// The reach that covers a frame, and the gain table's last nodes just outside it.
  static float reach_for(const Geometry& geometry, const Axis& lens_axis) {
    return 1.1F * std::max(RadialFrame(geometry, lens_axis).reach, 1.0F);
  }

  double radius(int index) const { return static_cast<double>(reach) * index / kIntervals; }

  /// V at radius r. It stays level past `reach`.
  float at(float r) const { return sample(curve, r); }

  /// V of the red (0), green (1) or blue (2) channel, without the grid.
  const Curve& channel(int index) const { return channels ? (*channels)[index] : curve; }

  float sample(const Curve& values, float r) const {
    const float position = std::min(r * (kIntervals / reach), static_cast<float>(kIntervals));
    const int index = std::min(static_cast<int>(position), kIntervals - 1);
    return values[index] + (values[index + 1] - values[index]) * (position - index);
  }

  /// The most stops lost within r = 1: at the corner, or at the rim of a fisheye's circle.
  double corner_loss() const;

  bool is_flat() const;

  bool operator==(const Falloff&) const = default;

  Axis axis;
  float reach = 1;
  Curve curve;  ///< For grey frames, and for colour unless there are `channels`.
  std::optional<std::array<Curve, 3>> channels;  ///< R, G and B, on the radii of `curve`.

  /// A further factor on V. It is shared, so that copying a Falloff never allocates.
  struct Unevenness {
    /// At a fraction of the frame.
    float at(int channel, float x, float y) const {
      return 1 +
             weight * (grid->at(channel, 0.5F + (x - 0.5F) * across, 0.5F + (y - 0.5F) * down) - 1);
    }
    bool operator==(const Unevenness& other) const;

    std::shared_ptr<const ShadingGrid> grid;  ///< Null for none.
    float across = 1;  ///< The shares of the grid's picture that a centre crop keeps.
    float down = 1;
    float weight = 1;  ///< Fades to 0 as an estimate takes over.
  };
  Unevenness unevenness;
};

/// The fall-off a share `t` of the way from `from` to `to`.
Falloff blend(const Falloff& from, const Falloff& to, float t);

}  // namespace dv
