// The settings that differ from one video encoder to the next.
#pragma once

#include "media/encoder_request.h"
#include "media/libav/libav.h"

namespace app {

/// Sets up `encoder` for a visually lossless result, then as the user asks.
/// `stream` is the output's, and holds the HDR metadata; `source` is the input's.
void set_encoder_options(AVCodecContext& encoder, const AVStream& stream,
                         const AVCodecParameters& source, const EncoderRequest& request);

}  // namespace app
