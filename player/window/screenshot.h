#pragma once

#include <string>

namespace player {

/// What has been drawn to the window and not yet shown, as the bytes of a PNG file.
std::string capture_png(int width, int height);

}  // namespace player
