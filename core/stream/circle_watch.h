#pragma once

#include <array>
#include <optional>

#include "core/falloff/falloff.h"
#include "core/scene/picture_area.h"
#include "core/stream/clock.h"
#include "core/stream/thumbnail_tap.h"

namespace dv {

/// A formula knows nothing of a fisheye's image circle, and would amplify the unlit surround most
/// of all. This looks for a circle once a second, and while there is one, in every frame.
///
/// With `model=profile` it keeps nothing from one frame to the next, so that pieces of a stream
/// match the whole. `live` promises no such match, and on a GPU thumbnails come a frame late.
class CircleWatch {
 public:
  /// `falloffs` give the centres. With `live` it never waits for a GPU.
  void observe(const Input& input, const Falloffs& falloffs, const Options& options);
  /// Gives up a thumbnail that is still on the GPU.
  void give_up() { tap_.take(nullptr, false); }
  void forget();

  /// Stops the gain at the circles that are in view.
  void limit(Falloffs& falloffs) const;

 private:
  void examine(Reducer* reducer, const Falloffs& falloffs);

  ThumbnailTap tap_;
  Reducer glance_{64, 2};  ///< Spares most frames of a profile the search.
  Clock clock_;
  Ticks due_{};
  std::optional<Part> watched_;  ///< The first part of the last frame.
  std::array<PictureArea, kMostParts> areas_{};
};

}  // namespace dv
