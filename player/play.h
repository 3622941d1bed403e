#pragma once

#include "player/session/session.h"

namespace player {

/// Opens the window and runs it until the user quits or `request.frames` have been shown.
void play(const Request& request);

}  // namespace player
