#pragma once

#include "player/session/session.h"
#include "player/window/theme.h"

namespace player {

/// The estimate, its plot, the options, and the ways to take the result elsewhere.
void draw_panel(Session& session, const Box& box);

}  // namespace player
