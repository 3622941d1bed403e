#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "core/falloff/shading_grid.h"
#include "core/falloff/transform.h"
#include "core/frame/geometry.h"
#include "core/light/tone_curve.h"
#include "core/options/options.h"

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

  /// The most stops lost within that radius.
  double loss_within(float r) const;
  /// At the corner, or at the rim of a fisheye's circle.
  double corner_loss() const { return loss_within(1); }

  /// The same lens at another aperture, with `stops` more lost within radius r, or at least none.
  /// The tint and the grid stay.
  Falloff changed(double stops, float r) const;

  bool is_flat() const;

  /// Takes V back to 1 within kRimWidth of `lit_radius`, so that what lies outside is left alone.
  void spare_surround(float lit_radius);
  static constexpr float kRimWidth = 0.012F;

  /// The same lens in a frame that `transform` takes to its picture. The aspect ratios are width
  /// over height on the display.
  Falloff reframed(const Transform& transform, double picture_aspect, double frame_aspect) const;

  /// Keeps only the tint or only the darkening, as the option `correct` asks.
  void keep(Correct part);

  bool operator==(const Falloff&) const = default;

  Axis axis;
  float reach = 1;
  Curve curve;  ///< For grey frames, and for colour unless there are `channels`.
  std::optional<std::array<Curve, 3>> channels;  ///< R, G and B, on the radii of `curve`.

  /// A further factor on V. It is shared, so that copying a Falloff never allocates.
  struct Unevenness {
    /// At a fraction of the frame.
    float at(int channel, float x, float y) const;
    bool has_tint() const;
    bool operator==(const Unevenness& other) const;

    std::shared_ptr<const ShadingGrid> grid;  ///< Null for none.
    Transform transform{};                    ///< From the frame to the grid.
    float weight = 1;                         ///< Fades to 0 as an estimate takes over.
    bool either_way = false;                  ///< The mean of that and of half a turn more.
    Correct part = Correct::kAll;
  };
  Unevenness unevenness;

  ToneCurve tone;  ///< Of the camera behind the lens.
};

/// A change of lens is stated at this radius, in half-diagonals.
constexpr float kOuterRadius = 0.866F;

struct LensEstimate {
  Falloff falloff;
  float confidence = 0;  ///< 0 to 1.
};

/// One for each Part of a frame. With one lens, the second means nothing.
using Falloffs = std::array<Falloff, kMostParts>;

/// The shares of red, green and blue in luminance, by BT.709.
constexpr std::array<float, 3> kLuminanceShares{0.2126F, 0.7152F, 0.0722F};

/// The fall-off a share `t` of the way from `from` to `to`.
Falloff blend(const Falloff& from, const Falloff& to, float t);

}  // namespace dv
