// What a file says of a frame, and an AVFrame has no place for. Notes follow a frame through every
// copy of its properties. No encoder reads them, so what is only assumed never becomes a tag.
#pragma once

#include <devignette/devignette.h>

#include "media/libav/libav.h"
#include "media/picture/tags.h"

namespace app {

/// What a stream's timestamps mean.
struct Timing {
  double seconds_at(int64_t timestamp) const { return timestamp * av_q2d(time_base) - start; }

  AVRational time_base{0, 1};
  double start = 0;  ///< Seconds. Times count from the start of the input, as they do in `ffmpeg`.
};

struct FrameNotes {
  bool still = false;  ///< It comes from a picture file.
  Tags tags{};
  AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;  ///< If the frame has no tag.
  devignette_lenses lenses = DEVIGNETTE_LENSES_UNKNOWN;  ///< Likewise, from its stream's tag.
};

/// Empty ones, if it has none.
const FrameNotes& notes_of(const AVFrame& frame);

void set_notes(AVFrame& frame, FrameNotes notes);

/// Notes that `frame` is a picture with `tags`, and the curve that those imply.
void note_as_picture(AVFrame& frame, Tags tags);

/// The frame's tag, or else what its notes assume.
AVColorTransferCharacteristic transfer_of(const AVFrame& frame);

/// `frame` for the library, with what its notes add. The library must take its format.
devignette_frame describe(const AVFrame& frame, const Timing& timing);

}  // namespace app
