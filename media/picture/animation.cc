#include "media/picture/animation.h"

#include <algorithm>
#include <cstdint>

#include "media/picture/bytes.h"

namespace app {
namespace {

/// The most that FFmpeg's muxers take.
constexpr uint64_t kMostPlays = UINT16_MAX;

/// Empty if `mark` is not in `bytes`.
std::string_view after(std::string_view mark, std::string_view bytes) {
  return slice(slice(bytes, bytes.find(mark)), mark.size());
}

}  // namespace

int plays_of(std::string_view start) {
  uint64_t plays = 1;
  if (start.starts_with("GIF")) {
    // The extension counts the repeats after the first showing.
    if (const auto count = slice(after("NETSCAPE2.0\3\1", start), 0, 2); !count.empty()) {
      const uint64_t repeats = number_in(count, false);
      plays = repeats == 0 ? 0 : repeats + 1;
    }
  } else if (start.starts_with("\x89PNG")) {
    // The chunk holds the number of frames, and then that of plays.
    if (const auto count = slice(after("acTL", start), 4, 4); !count.empty()) {
      plays = number_in(count);
    }
  }
  return std::min(plays, kMostPlays);
}

// The first chunk of an extended WebP starts with flags.
bool is_animated_webp(std::string_view start) {
  constexpr uint64_t kAnimationFlag = 2;
  return slice(start, 8, 8) == "WEBPVP8X" && (number_in(slice(start, 20, 1)) & kAnimationFlag) != 0;
}

}  // namespace app
