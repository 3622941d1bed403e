#pragma once

#include "player/session/session.h"
#include "player/window/theme.h"

namespace player {

/// Shows the picture upright and as large as fits, with the split and any message.
class Stage {
 public:
  void draw(Session& session, const Box& box);

 private:
  void follow_mouse(Session& session, const Box& frame);
  void draw_split(const Box& frame) const;

  float split_ = 0.5F;  ///< As a fraction of the picture's width.
};

}  // namespace player
