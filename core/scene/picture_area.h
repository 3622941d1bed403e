// Tells the part of a frame that came through the lens from bars and unlit surrounds.
#pragma once

#include "core/frame/geometry.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Luminance under which noise and coding drown the picture: 13 codes of 8-bit video.
constexpr float kNearBlack = 0.0012F;

struct PictureArea {
  int bar_x = 0;  ///< Thumbnail columns of black at each side.
  int bar_y = 0;
  float radius = 1;    ///< Of the picture's corner or its image circle, in frame half-diagonals.
  bool round = false;  ///< Nothing outside `radius` came through the lens.
};

/// The radius of an image circle, or 0. It needs a rim that is steeper than a lens's fall-off, and
/// a dark, level surround, under half of which may be labels. As below, `previous` stands until
/// light refutes it.
float find_image_circle(const Thumbnail& thumbnail, const Axis& axis, float previous);

/// Whether find_image_circle is worth asking: it has a wider rim and needs less of it. A thumbnail
/// of 64 pixels across will do.
bool may_have_circle(const Thumbnail& thumbnail, const Axis& axis);

/// A scene may be dark where the picture ends, so `previous` stands until light refutes it.
PictureArea find_picture_area(const Thumbnail& thumbnail, const Axis& axis,
                              const PictureArea& previous);

}  // namespace dv
