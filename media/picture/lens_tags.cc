#include "media/picture/lens_tags.h"

#include <strings.h>

#include <algorithm>

namespace app {
namespace {

/// One line without its padding.
std::string text_of(const Tags& tags, FieldId id) {
  std::string text(tags.bytes(id));
  text.erase(std::min(text.find('\0'), text.size()));
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c == '\x7f'; }, ' ');
  text.erase(text.find_last_not_of(' ') + 1);
  return text.erase(0, text.find_first_not_of(' '));
}

double if_within(double value, double least, double most) {
  return value >= least && value <= most ? value : 0;
}

}  // namespace

LensTags LensTags::of(const Tags& tags) {
  const auto number = [&](uint16_t tag) { return number_of(tags.fields, {tag, TIFFTAG_EXIFIFD}); };
  LensTags found;
  const std::string maker = text_of(tags, TIFFTAG_MAKE);
  found.camera = text_of(tags, TIFFTAG_MODEL);
  const size_t brand = std::min(maker.find(' '), maker.size());  // "NIKON" of "NIKON CORPORATION".
  if (!found.camera.empty() && strncasecmp(found.camera.c_str(), maker.c_str(), brand) != 0) {
    found.camera.insert(0, maker + ' ');
  }
  found.lens_maker = text_of(tags, {EXIFTAG_LENSMAKE, TIFFTAG_EXIFIFD});
  found.lens = text_of(tags, {EXIFTAG_LENSMODEL, TIFFTAG_EXIFIFD});
  // For a lens without contacts, cameras write "----" or "0.0 mm f/0.0".
  if (found.lens.find_first_not_of("-0. mfF/") == std::string::npos) found.lens.clear();
  // The limits lie beyond any real lens and sensor.
  found.focal_length = if_within(number(EXIFTAG_FOCALLENGTH), 0.1, 10000);
  found.aperture = if_within(tags.aperture(), 0.5, 256);
  found.focus_distance = std::max(tags.focus_distance(), 0.0);
  if (found.focal_length > 0) {
    found.crop_factor =
        if_within(number(EXIFTAG_FOCALLENGTHIN35MMFILM) / found.focal_length, 0.2, 50);
  }
  return found;
}

}  // namespace app
