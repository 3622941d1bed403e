#pragma once

#include "media/libav/libav.h"

namespace app::cli {

/// A floating-point flat has no white level: it may be in counts, or have a mean or a peak of 1.
/// This scales such a frame of linear light about `black`, so that the library finds it clipped
/// only if it is level at its peak. Any other frame stays as it is.
void expose_floats(AVFrame& frame, float black);

}  // namespace app::cli
