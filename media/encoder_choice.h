// Picks the encoder and the pixel format that keep most of a video.
#pragma once

#include <string>

#include "media/libav/converter.h"
#include "media/libav/libav.h"
#include "media/muxer.h"
#include "media/reader.h"

namespace app {

struct EncoderChoice {
  const AVCodec* codec;
  FrameFormat format;
};

/// Throws a UsageError unless `name` is a video encoder.
const AVCodec& named_encoder(const std::string& name);

/// Throws the UsageError for an encoder whose codec the container cannot hold.
[[noreturn]] void refuse_encoder(const Container& container, const AVCodec& encoder);

/// Chooses for frames that are best kept as `wanted`, and warns of what is lost.
/// An empty `name` leaves the encoder open.
EncoderChoice choose_encoder(const Muxer& muxer, const Reader& reader, const FrameFormat& wanted,
                             const std::string& name);

}  // namespace app
