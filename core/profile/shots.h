#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "core/profile/profile.h"

namespace dv {

/// The shots in one part of the frame, and the final estimate of each one's lens. Times are
/// seconds.
struct ShotList {
  /// A moment of a zoom or a change of iris. The change is linear between two of these.
  struct Knot {
    double after;  ///< Since the shot's start.
    double stops;  ///< That the lens then loses beyond its final estimate, at kOuterRadius.
  };

  struct Shot {
    double change_after(double seconds) const;

    double start;
    size_t lens;               ///< In `lenses`.
    bool cut;                  ///< Otherwise it begins within a scene, as in a zoom.
    std::vector<Knot> change;  ///< In order. Mostly empty.
  };

  /// Flat without shots. Otherwise the first and the last also serve the times beyond them.
  ///
  /// The time is rounded to whole frames from the shot's start, so an error of under half a frame
  /// changes nothing. That is why pieces of a stream, whose times are rounded anew, match the
  /// whole.
  LensEstimate at(double time, double frame_duration) const;

  std::vector<Shot> shots;           ///< In order.
  std::vector<LensEstimate> lenses;  ///< From the longest in use.
};

/// What a first pass has found: a profile for each time.
struct Shots {
  Profile at(double time) const;
  bool covers(double time) const;
  /// For shots that are not empty.
  double start() const { return parts[0].shots.front().start; }

  std::array<ShotList, kMostParts> parts;  ///< With one lens in a frame, the second is empty.
  Lenses lenses = Lenses::kOne;
  double aspect = 1;  ///< As in Profile.
  double frame_duration = 1;
  double end = 0;  ///< When the frame after the last would come.
};

}  // namespace dv
