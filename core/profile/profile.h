#pragma once

#include "core/falloff/falloff.h"
#include "core/falloff/reframing.h"

namespace dv {

/// Whether two aspect ratios differ only by rounding.
bool same_aspect(double aspect, double other);

/// The shape of a stream's frames, and how they came from the lens's picture.
struct Framing {
  /// That of one lens's part.
  double part_aspect() const {
    return aspect * (lenses == Lenses::kSideBySide ? 0.5 : lenses == Lenses::kTopBottom ? 2 : 1);
  }

  bool operator==(const Framing&) const = default;

  double aspect = 1;              ///< The frame's width over its height, on the display.
  Lenses lenses = Lenses::kAuto;  ///< kAuto if neither an option nor a tag says.
  Reframing reframing{};
};

/// A fall-off that outlives its stream. It holds for any resolution.
struct Profile {
  /// What it becomes in a frame of another shape, unless a crop is given. The last two serve
  /// formats that record no shape, so that `aspect` only stands in for one.
  enum class Fit {
    kCrop,      ///< The picture is taken for the largest centre crop.
    kLongSide,  ///< The longer sides are matched.
    kStretch,   ///< Both sides are matched.
  };

  enum class Origin {
    kUnknown,    ///< The file does not say.
    kEstimated,  ///< By `model=auto`.
    kMeasured,   ///< By a calibration, ours or another program's.
  };

  /// Whether no estimate may replace it. If the file does not say, doubt counts as yes: 0.1.0 and
  /// 0.2.0 gave every calibration a confidence of 1, which `estimator=rbc` can reach too, and no
  /// estimator finds a grid.
  bool is_measured() const {
    if (origin != Origin::kUnknown) return origin == Origin::kMeasured;
    return confidence >= 1 || falloff.unevenness.grid;
  }

  bool has_two() const { return lenses != Lenses::kOne; }

  /// The whole frame that it was made from.
  Framing framing() const;

  /// Whether one of it and the frame is portrait, and no option says why. It is then taken as
  /// turned, midway between the two directions.
  bool is_crosswise_to(const Framing& frame) const;
  /// Whether that is visibly not the same as either direction.
  bool is_lopsided() const;
  /// Whether a picture of this display aspect shows what the profile was made from.
  bool fits(double part_aspect) const;

  /// The frame's lenses, or if it does not say, the profile's.
  Lenses lenses_in(const Framing& frame) const;
  double part_aspect_in(const Framing& frame) const;
  /// From a part of the frame to the picture of one lens.
  Transform transform_from(const Framing& frame) const;
  /// For each part of the frame. A profile of one lens serves both.
  Falloffs falloffs_for(const Framing& frame) const;
  /// The inverse: for what was learnt in such a frame, the profile that `reframing` takes back to
  /// it. `usual_aspect` is that of the picture, if the frame is a crop of it.
  Profile before(const Reframing& reframing, double usual_aspect) const;

  bool operator==(const Profile&) const = default;

  Falloff falloff;
  double aspect = 1;  ///< The width over the height of one lens's picture, on the display.
  float confidence = 0;
  Fit fit = Fit::kCrop;
  Lenses lenses = Lenses::kOne;
  // NOLINTNEXTLINE(*-member-init)
  Falloff second{};  ///< The right or lower lens, unless `lenses` is kOne.
  Origin origin = Origin::kUnknown;
};

}  // namespace dv
