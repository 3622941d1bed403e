#pragma once

#include <string>

#include "media/picture/tags.h"

namespace app {

/// What Exif data says of the optics. What it lacks, or has no sense in, is empty or 0.
struct LensTags {
  static LensTags of(const Tags& tags);
  bool operator==(const LensTags&) const = default;

  std::string camera;  ///< With its maker, once.
  std::string lens;
  std::string lens_maker;
  double focal_length = 0;    ///< Millimetres.
  double aperture = 0;        ///< The f-number.
  double focus_distance = 0;  ///< Metres.
  double crop_factor = 0;     ///< By the focal length that would give this view on 35 mm film.
};

}  // namespace app
