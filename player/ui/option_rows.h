#pragma once

#include "player/session/session.h"

namespace player {

/// Draws a control for each row of the core's table that the chosen model reads.
void draw_option_rows(Session& session);

}  // namespace player
