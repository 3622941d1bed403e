#pragma once

#include "player/session/session.h"
#include "player/window/theme.h"

namespace player {

/// The bar under the picture: pause, step, the time and the seek track.
void draw_transport(Session& session, const Box& box);

}  // namespace player
