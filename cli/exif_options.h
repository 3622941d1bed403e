// Completes the options of `--model lensfun` from what a picture's Exif data says.
#pragma once

#include <string>

#include "app/filter_options.h"
#include "media/picture/lens_tags.h"

namespace app::cli {

struct ExifOptions {
  FilterOptions options;  ///< Those that were given, and what the tags add to them.
  std::string lens;       ///< Lensfun's name for it, for the user. Empty if the options named it.
  std::string doubt;      ///< A warning, if the size of the sensor had to be assumed.
};

/// `aspect` is the picture's width over its height. Throws a UsageError unless that leaves exactly
/// one measured lens.
ExifOptions options_from_exif(const FilterOptions& given, const LensTags& tags, double aspect);

}  // namespace app::cli
