#pragma once

#include "player/session.h"
#include "player/ui/theme.h"

namespace player {

/// The bar under the picture: pause, step, the time and the seek track.
void draw_transport(Session& session, const Box& box);

}  // namespace player
