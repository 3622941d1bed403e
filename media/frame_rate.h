// Fits frames that come at any times into an output that has one frame rate.
#pragma once

#include <cstdint>

#include "media/libav/libav.h"
#include "media/reader.h"

namespace app {

/// The place of a frame that is due at `due`, when `next` is the first free one. Both count frames.
/// A frame that is a little late takes that place, so that jitter opens no gaps.
int64_t place_for(double due, int64_t next);

/// The lowest rate, or else the stated one if that is near, at which each frame has a place within
/// a frame of its time. It looks ahead in the input, if that is a file.
AVRational steady_frame_rate(const Reader& reader);

}  // namespace app
