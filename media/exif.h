#pragma once

#include <string>

#include "media/libav.h"

namespace app {

/// A picture's Exif data, which libavcodec does not carry from a decoder to an encoder.
class Exif {
 public:
  /// Takes it from a JPEG or a PNG file. Of a TIFF file, it takes only the fields below.
  static Exif read(const AVPacket& file, AVCodecID codec);

  /// Exif's code, from 1 (upright) to 8.
  int orientation() const { return orientation_; }

  /// The f-number, and the metres to what is in focus. 0 if the camera did not record it.
  double aperture() const { return aperture_; }
  double focus_distance() const { return focus_distance_; }

  bool empty() const { return block_.empty(); }
  bool fits(AVCodecID codec) const;

  /// Puts the data into a file fresh from the encoder of `codec`, which it `fits`.
  void insert(AVPacket& file, AVCodecID codec) const;

 private:
  std::string block_;  ///< Laid out as a TIFF file.
  int orientation_ = 1;
  double aperture_ = 0;
  double focus_distance_ = 0;
};

}  // namespace app
