#pragma once

#include <cstdint>
#include <map>

#include "media/converter.h"
#include "media/encoder_request.h"
#include "media/exif.h"
#include "media/libav.h"
#include "media/muxer.h"
#include "media/orientation.h"
#include "media/reader.h"

namespace app {

/// Encodes frames as a stream that is like the reader's in every way that the output allows.
class VideoTrack {
 public:
  /// `first` is the first frame to be written, and `decoded` the format that it was read in.
  /// Later frames of another size or format are converted to match.
  VideoTrack(Muxer& muxer, const Reader& reader, AVPixelFormat decoded, const AVFrame& first,
             const EncoderRequest& request, int threads);

  void write(Frame frame);
  void finish() { encode(nullptr); }

 private:
  void describe_frames(const AVFrame& first, const Reader& reader);
  void keep_side_data(const AVFrame& first);
  void retime(AVFrame& frame);
  void encode(const AVFrame* frame);

  Muxer& muxer_;
  const AVStream& source_;
  Exif exif_;  ///< Empty unless the output takes it.
  Turner turner_;
  Converter converter_;
  FrameFormat format_;
  Codec encoder_;
  AVStream* stream_ = nullptr;
  int64_t last_pts_ = AV_NOPTS_VALUE;
  std::map<int64_t, int64_t> durations_;  ///< By pts, of the frames inside the encoder.
  bool resized_ = false;
};

}  // namespace app
