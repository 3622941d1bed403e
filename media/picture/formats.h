// Where each format has its tags.
#pragma once

#include <string>
#include <string_view>

#include "media/picture/tags.h"

namespace app {

constexpr std::string_view kExifLabel{"Exif\0\0", 6};
constexpr double kCentimetresPerInch = 2.54;

/// Names in Tags::extras.
constexpr std::string_view kTrailer = "what follows the picture (a preview, a map or a video)";
constexpr std::string_view kCmyk = "the separation into CMYK";

/// Each returns where the picture ends.
size_t read_jpeg_tags(std::string_view file, Tags& tags);
size_t read_png_tags(std::string_view file, Tags& tags);

std::string insert_jpeg_tags(std::string_view file, const Tags& tags);
std::string insert_png_tags(std::string_view file, const Tags& tags);

/// Removes the TIFF fields that say how the old pixels were stored.
void drop_layout_fields(Fields& fields);

}  // namespace app
