// Lines for a POSIX shell that do in other hosts what the player does.
#pragma once

#include <string>

#include "app/filter_options.h"
#include "player/session/address.h"

namespace player {

struct Job {
  Address address;
  bool picture = false;
  bool turned = false;  ///< It is not stored upright.
  app::FilterOptions options;
};

/// Writes NAME-devignetted.SUFFIX into the current folder.
std::string ffmpeg_line(const Job& job);

/// Plays in a window.
std::string gstreamer_line(const Job& job);

/// The start of the names of files that are made from `address`.
std::string stem_of(const Address& address);

}  // namespace player
