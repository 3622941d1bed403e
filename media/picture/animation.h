// What FFmpeg does not report of an animated picture. `start` is the start of its file.
#pragma once

#include <string_view>

namespace app {

/// How often a GIF or an APNG is shown, with 0 for ever. 1 for any other file.
int plays_of(std::string_view start);

bool is_animated_webp(std::string_view start);

}  // namespace app
