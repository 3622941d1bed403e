// Hugin's projects. Each line that starts with "i" is an image, and each of its words a key with
// its value: "w4000 h3000 Vb-0.3". "Vb=0" is a link to the value of image 0.

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.h"
#include "core/falloff/formula.h"
#include "core/file/spelling.h"
#include "core/import/readers.h"

namespace dv {
namespace {

constexpr int kProjectVersion = 2;
constexpr std::string_view kVersionComment = "#hugin_ptoversion";

/// The bit of Vm that chooses the polynomial.
constexpr int kRadialMode = 1;

struct Image {
  bool has_vignetting() const {
    return (static_cast<int>(mode) & kRadialMode) != 0 && (b != 0 || c != 0 || d != 0);
  }
  bool operator==(const Image&) const = default;

  double width = 0;
  double height = 0;
  double a = 1;
  double b = 0;
  double c = 0;
  double d = 0;
  double shift_x = 0;  ///< Pixels from the middle.
  double shift_y = 0;
  double mode = kRadialMode;
};

struct Key {
  using Field = double Image::*;

  std::string_view name;
  Field field;
  double min;
  double max;
};

constexpr std::array<Key, 9> kKeys{{{"w", &Image::width, 1, 1e6},
                                    {"h", &Image::height, 1, 1e6},
                                    {"Va", &Image::a, 0.25, 2},
                                    {"Vb", &Image::b, -100, 100},
                                    {"Vc", &Image::c, -100, 100},
                                    {"Vd", &Image::d, -100, 100},
                                    {"Vx", &Image::shift_x, -1e6, 1e6},
                                    {"Vy", &Image::shift_y, -1e6, 1e6},
                                    {"Vm", &Image::mode, 0, 255}}};

/// `place` names the file and the line.
Image read_image(std::string_view words, const std::vector<Image>& earlier,
                 const std::string& place) {
  // Hugin writes the image's name last, so this finds a file that was cut short in the line.
  if (std::ranges::count(words, '"') % 2 != 0 || lower_case(words).find("n\"") == words.npos) {
    throw FileError(place, "the image has no name; the file may have been cut short");
  }
  Image image;
  while (!words.empty()) {
    const std::string word = lower_case(take_word(words));
    const auto key = std::ranges::find_if(
        kKeys, [&](const Key& one) { return word.starts_with(lower_case(one.name)); });
    if (key == kKeys.end()) continue;
    const std::string_view text = std::string_view(word).substr(key->name.size());
    const bool link = text.starts_with('=');
    const double value = parse_number(text.substr(link ? 1 : 0)).value_or(NAN);
    if (link && !(value >= 0 && value < std::ssize(earlier))) {
      throw FileError(place, key->name, " is linked to ", quote(text.substr(1)),
                      ", which is not an earlier image");
    }
    if (!link && !(value >= key->min && value <= key->max)) {
      throw FileError(place, key->name, " takes numbers from ", key->min, " to ", key->max,
                      ", not ", quote(text));
    }
    image.*key->field = link ? earlier[static_cast<size_t>(value)].*key->field : value;
  }
  if (image.width == 0 || image.height == 0) throw FileError(place, "the image lacks w or h");
  if (std::abs(image.shift_x) > image.width / 2 || std::abs(image.shift_y) > image.height / 2) {
    throw FileError(place, "Vx and Vy put the centre outside the image");
  }
  return image;
}

Profile profile_of(const Image& image) {
  const Geometry picture{1, 1, image.width / image.height};
  const Axis axis{0.5 + image.shift_x / image.width, 0.5 + image.shift_y / image.height};
  const Polynomial polynomial{{image.b / image.a, image.c / image.a, image.d / image.a}};
  Falloff falloff = polynomial.falloff(axis, Falloff::reach_for(picture, axis));
  for (float& value : falloff.curve) value *= static_cast<float>(image.a);
  return {falloff, picture.display_aspect(), 1};
}

}  // namespace

bool is_pto(std::string_view text) {
  std::string_view line = take_line(text = trimmed(text));
  const std::string first = lower_case(take_word(line));
  return first.starts_with('#') || first == "p" || first == "m" || first == "i";
}

ProfileSeries read_pto(std::string_view text, const std::string& name) {
  std::vector<Image> images;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = take_line(text);
    const std::string kind = lower_case(take_word(line));
    if (kind == "i") images.push_back(read_image(line, images, join(name, ": line ", number)));
    if (kind == kVersionComment && parse_number(line) > kProjectVersion) {
      throw FileError(name, "version ", quote(line), " is newer than this build reads (",
                      kProjectVersion, "); upgrade devignette");
    }
  }
  if (images.empty()) throw FileError(name, "is neither a profile nor a Hugin project with images");
  std::erase_if(images, [](const Image& image) { return !image.has_vignetting(); });
  if (images.empty()) {
    throw FileError(name,
                    "has no vignetting; run Hugin's photometric optimisation, and save again");
  }
  ProfileSeries series{"Hugin", {{{}, profile_of(images.front())}}};
  if (std::ranges::count(images, images.front()) != std::ssize(images)) {
    series.warning = name + ": holds several lenses; the first with vignetting is used";
  }
  return series;
}

}  // namespace dv
