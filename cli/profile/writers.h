// Each gives the bytes of a file, and warns of what its format cannot hold.
#pragma once

#include <string>

#include "cli/profile/commands.h"

namespace app::cli {

/// TUM's vignette map: 16-bit grey, in which the brightest pixel is white.
std::string vignette_png(const Source& source, PictureSize size);

/// A database with one lens, whose polynomial is the nearest to the source.
std::string lensfun_xml(const Source& source, const LensLabel& label);

/// A user shader for mpv and libplacebo.
std::string mpv_shader(const Source& source);

}  // namespace app::cli
