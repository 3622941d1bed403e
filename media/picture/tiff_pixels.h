// Between a TIFF page's samples and a frame, through libtiff.
#pragma once

#include <string>
#include <vector>

#include "media/libav/libav.h"
#include "media/picture/tiff_file.h"

namespace app {

/// The current page of `file`, which messages call `name`. Samples of other depths are scaled to
/// 8 or 16 bits or become floats. The names of what that loses are added to `lost`.
Frame decode_page(TiffFile& file, const std::string& name, std::vector<std::string>& lost);

/// The format that holds `pixels` in a TIFF without loss.
AVPixelFormat tiff_pixel_format(AVPixelFormat pixels);

/// Writes `frame`, which has a tiff_pixel_format, as a page. `compression` is a COMPRESSION_*.
void encode_page(TiffFile& file, const AVFrame& frame, int compression);

}  // namespace app
