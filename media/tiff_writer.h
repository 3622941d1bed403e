#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "media/encoder_request.h"
#include "media/libav/converter.h"
#include "media/libav/libav.h"
#include "media/picture/tags.h"

namespace app {

/// Writes frames as the pages of a TIFF file, front to back, and holds one at a time.
class TiffWriter {
 public:
  /// Messages call the file `name`. It is a BigTIFF if that many `pages` could exceed 4 GB.
  TiffWriter(const std::string& path, const std::string& name, const EncoderRequest& request,
             size_t pages);

  /// `pixels` is the format that the frame is best kept in.
  void write(Frame frame, AVPixelFormat pixels, Tags tags);
  void finish();

 private:
  void add_resolution(Tags& tags, AVRational pixel_aspect) const;
  void flush_page(bool last);
  void append(std::string_view bytes);

  std::string cannot_write_;
  size_t pages_;
  int compression_ = 0;
  std::optional<double> dpi_;
  Converter converter_;
  Owned<AVIOContext, avio_closep> file_;
  TiffLayout layout_;
  std::unique_ptr<DirectoryWriter> directories_;  ///< Null before the first page.

  /// The latest page, which waits to hear whether it is the last: its directory, and the TIFF
  /// file that libtiff made of its pixels.
  Fields fields_;
  std::string encoded_;
};

}  // namespace app
