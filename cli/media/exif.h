#pragma once

#include <string>

#include "media/libav.h"

namespace cli {

/// A picture's Exif data, which libavcodec does not carry from a decoder to an encoder.
class Exif {
 public:
  /// Takes it from a JPEG or a PNG file. Of a TIFF file, it takes only the orientation.
  static Exif read(const AVPacket& file, AVCodecID codec);

  /// Exif's code, from 1 (upright) to 8.
  int orientation() const { return orientation_; }

  bool empty() const { return block_.empty(); }
  bool fits(AVCodecID codec) const;

  /// Puts the data into a file fresh from the encoder of `codec`, which it `fits`.
  void insert(AVPacket& file, AVCodecID codec) const;

 private:
  std::string block_;  ///< Laid out as a TIFF file.
  int orientation_ = 1;
};

}  // namespace cli
