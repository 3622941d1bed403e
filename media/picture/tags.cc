#include "media/picture/tags.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <sstream>

#include "app/failure.h"
#include "media/picture/bytes.h"
#include "media/picture/formats.h"

namespace app {
namespace {

using namespace std::string_view_literals;

/// Metres that stand for Exif's infinity.
constexpr double kFarthest = 1000;

/// Bytes after a picture that are too few to hold anything.
constexpr size_t kLongestPadding = 16;

/// In XMP, these tell of a gain map or a video after the picture.
constexpr std::array kAnnouncements{"hdrgm:", "Container:Directory", "MotionPhoto", "MicroVideo"};

/// JPEG and PNG have other places for these, or no use for them.
constexpr std::array<FieldId, 6> kNotExif{TIFFTAG_XMLPACKET,   TIFFTAG_RICHTIFFIPTC,
                                          TIFFTAG_PHOTOSHOP,   TIFFTAG_EXTRASAMPLES,
                                          TIFFTAG_SUBFILETYPE, TIFFTAG_PAGENUMBER};

constexpr std::array<FieldId, 3> kResolution{TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION,
                                             TIFFTAG_RESOLUTIONUNIT};

constexpr std::array<FieldId, 4> kSampleValues{TIFFTAG_MINSAMPLEVALUE, TIFFTAG_MAXSAMPLEVALUE,
                                               TIFFTAG_BLACKLEVEL, TIFFTAG_WHITELEVEL};

constexpr auto kResourceSignature = "8BIM"sv;
constexpr uint64_t kIptcResource = 0x404;
constexpr uint64_t kIptcDigestResource = 0x425;

double full_scale(int depth) { return depth == Tags::kFloat ? 1 : std::ldexp(1, depth) - 1; }

size_t even(size_t size) { return size + size % 2; }

struct Resources {
  std::string_view iptc;
  std::string others;
};

// A resource is a signature, a number (2 bytes), a Pascal string, a length (4) and data.
Resources split_resources(std::string_view blocks) {
  Resources result;
  while (blocks.starts_with(kResourceSignature)) {
    const size_t data = 6 + even(1 + number_in(slice(blocks, 6, 1))) + 4;
    const size_t size = number_in(slice(blocks, data - 4, 4));
    const uint64_t number = number_in(slice(blocks, 4, 2));
    if (number == kIptcResource) {
      result.iptc = slice(blocks, data, size);
    } else if (number != kIptcDigestResource) {
      result.others += slice(blocks, 0, data + even(size));
      result.others.resize(even(result.others.size()));
    }
    blocks = slice(blocks, data + even(size));
  }
  return result;
}

// A chunk is a type, a length (4 bytes, little-endian) and data.
size_t read_webp_tags(std::string_view file, const std::string& name, Tags& tags) {
  constexpr uint64_t kAnimationFlag = 2;
  constexpr size_t kRiffHeader = 12;
  for (std::string_view rest = slice(file, kRiffHeader); !rest.empty();) {
    const std::string_view data = slice(rest, 8, number_in(slice(rest, 4, 4), false));
    if (rest.starts_with("VP8X") && (number_in(slice(data, 0, 1)) & kAnimationFlag) != 0) {
      throw Failure(name +
                    ": is an animated WebP, which FFmpeg cannot decode; libwebp's anim_dump turns "
                    "it into numbered pictures");
    }
    if (rest.starts_with("EXIF")) tags.take_exif(data);
    if (rest.starts_with("XMP ")) tags.fields[TIFFTAG_XMLPACKET] = {TIFF_BYTE, std::string(data)};
    rest = slice(rest, 8 + even(data.size()));
  }
  return file.size();
}

// An attribute is a name, a type, a length (4 bytes, little-endian) and data. A channel in their
// list is a name and 16 bytes.
size_t read_exr_tags(std::string_view file, Tags& tags) {
  constexpr size_t kChannelSize = 16;
  constexpr uint64_t kMultipartFlag = 0x1000;
  if ((number_in(slice(file, 4, 4), false) & kMultipartFlag) != 0) {
    tags.extras.emplace_back("every part but the first");
  }
  std::string_view rest = slice(after("channels\0chlist\0"sv, file), 4);
  for (std::string name; !(name = printable(rest)).empty();) {
    if (name.size() > 1 || "RGBAYrgbay"sv.find(name) == std::string_view::npos) {
      tags.extras.push_back("the channel " + name);
    }
    rest = slice(rest, name.size() + 1 + kChannelSize);
  }
  return file.size();
}

}  // namespace

Tags Tags::read(std::string_view file, const std::string& name, AVCodecID codec, size_t more) {
  Tags tags;
  tags.format = codec;
  const size_t end = codec == AV_CODEC_ID_MJPEG  ? read_jpeg_tags(file, name, tags)
                     : codec == AV_CODEC_ID_PNG  ? read_png_tags(file, tags)
                     : codec == AV_CODEC_ID_WEBP ? read_webp_tags(file, name, tags)
                     : codec == AV_CODEC_ID_EXR  ? read_exr_tags(file, tags)
                                                 : file.size();
  if (more > kLongestPadding ||
      slice(file, end).find_first_not_of("\0\xff\r\n "sv) != std::string_view::npos) {
    tags.extras.emplace_back(kTrailer);
    const std::string_view xmp = tags.bytes(TIFFTAG_XMLPACKET);
    if (std::ranges::any_of(kAnnouncements, [&](auto word) { return contains(xmp, word); })) {
      tags.extras.emplace_back(
          "the map or video that the XMP still announces (see `exiftool -xmp:all=`)");
    }
  }
  return tags;
}

std::string Tags::insert(std::string_view file, AVCodecID codec) const {
  return codec == AV_CODEC_ID_PNG ? insert_png_tags(file, *this) : insert_jpeg_tags(file, *this);
}

int Tags::orientation() const {
  const double code = number_of(fields, TIFFTAG_ORIENTATION);
  return code >= 1 && code <= 8 ? code : 1;
}

double Tags::aperture() const { return number_of(fields, {EXIFTAG_FNUMBER, TIFFTAG_EXIFIFD}); }

double Tags::focus_distance() const {
  constexpr FieldId kDistance{EXIFTAG_SUBJECTDISTANCE, TIFFTAG_EXIFIFD};
  const bool infinite = bytes(kDistance).starts_with("\xff\xff\xff\xff");  // Over any denominator.
  return infinite ? kFarthest : std::min(number_of(fields, kDistance), kFarthest);
}

// There may be one for each channel, or for each place in a pattern.
std::optional<double> Tags::black_level() const {
  const auto field = fields.find(TIFFTAG_BLACKLEVEL);
  if (field == fields.end() || depth == 0) return {};
  const std::vector<double> levels = field->second.numbers();
  const double level =
      std::accumulate(levels.begin(), levels.end(), 0.0) / levels.size() / full_scale(depth);
  return level >= 0 && level < 1 ? std::optional(level) : std::nullopt;
}

std::optional<Resolution> Tags::resolution() const {
  const double unit = number_of(fields, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
  const double scale = unit == RESUNIT_CENTIMETER ? kCentimetresPerInch : unit == RESUNIT_INCH;
  const Resolution dots{scale * number_of(fields, TIFFTAG_XRESOLUTION),
                        scale * number_of(fields, TIFFTAG_YRESOLUTION)};
  return dots.x > 0 && dots.y > 0 ? std::optional(dots) : std::nullopt;
}

void Tags::set_resolution(Resolution resolution) {
  fields[TIFFTAG_XRESOLUTION] = Field::of(TIFF_RATIONAL, {resolution.x});
  fields[TIFFTAG_YRESOLUTION] = Field::of(TIFF_RATIONAL, {resolution.y});
  fields[TIFFTAG_RESOLUTIONUNIT] = Field::of(TIFF_SHORT, {RESUNIT_INCH});
}

void Tags::set_depth(int bits) {
  if (depth == 0 || depth == bits) return;
  for (const FieldId id : kSampleValues) {
    const auto field = fields.find(id);
    if (field == fields.end()) continue;
    std::vector<double> values = field->second.numbers();
    for (double& value : values) value *= full_scale(bits) / full_scale(depth);
    field->second = Field::of(id == TIFFTAG_BLACKLEVEL ? TIFF_RATIONAL : TIFF_SHORT, values);
    exif_block.clear();
  }
  fields.erase(TIFFTAG_TRANSFERFUNCTION);  // It has an entry for each code.
  depth = bits;
}

std::string_view Tags::bytes(FieldId id) const {
  const auto field = fields.find(id);
  return field != fields.end() ? std::string_view(field->second.bytes) : std::string_view();
}

std::string Tags::exif(size_t longest) const {
  if (!exif_block.empty() && exif_block.size() <= longest) return exif_block;
  Fields kept = fields;
  for (const FieldId id : kNotExif) kept.erase(id);
  while (std::ranges::any_of(
      kept, [](const auto& field) { return std::ranges::count(kResolution, field.first) == 0; })) {
    const DirectoryWriter writer({big_endian}, kept);
    std::string block = writer.header() + writer.write(kept, writer.header().size(), 0);
    if (block.size() <= longest) return block;
    // The largest go first. One at a time, thousands of fields would take minutes.
    const auto size = [](const auto& field) { return std::ssize(field.second.bytes); };
    const auto least = size(*std::ranges::max_element(kept, {}, size)) * 15 / 16;
    std::erase_if(kept, [&](const auto& field) { return size(field) >= least; });
  }
  return {};
}

void Tags::take_exif(std::string_view block) {
  if (block.starts_with(kExifLabel)) block.remove_prefix(kExifLabel.size());
  exif_block = block;
  std::stringbuf file(exif_block);
  const DirectoryReader reader(file);
  auto directory = reader.read(reader.first());
  if (!directory) {
    parts.push_back({{}, "the damaged Exif data"});
    return;
  }
  if (directory->next != 0) parts.push_back({{}, "the Exif thumbnail"});
  big_endian = reader.layout().big_endian;
  drop_layout_fields(directory->fields);
  fields.merge(directory->fields);
}

std::string Tags::resources() const {
  std::string blocks = split_resources(bytes(TIFFTAG_PHOTOSHOP)).others;
  if (const std::string_view iptc = bytes(TIFFTAG_RICHTIFFIPTC); !iptc.empty()) {
    blocks.append(kResourceSignature)
        .append(bytes_of(kIptcResource, 2) + bytes_of(0, 2) + bytes_of(iptc.size(), 4))
        .append(iptc);
    blocks.resize(even(blocks.size()));
  }
  return blocks;
}

void Tags::take_resources(std::string_view blocks) {
  Resources found =
      blocks.starts_with(kResourceSignature) ? split_resources(blocks) : Resources{blocks, {}};
  if (!found.iptc.empty()) {
    fields.try_emplace(TIFFTAG_RICHTIFFIPTC, Field{TIFF_UNDEFINED, std::string(found.iptc)});
  }
  if (!found.others.empty()) fields[TIFFTAG_PHOTOSHOP] = {TIFF_BYTE, std::move(found.others)};
}

void drop_layout_fields(Fields& fields) {
  // Ranges of tags, from TIFF 6.0 and libtiff's tiff.h.
  constexpr std::array<std::pair<int, int>, 14> kLayout{{
      {TIFFTAG_OSUBFILETYPE, TIFFTAG_FILLORDER},
      {TIFFTAG_STRIPOFFSETS, TIFFTAG_STRIPOFFSETS},
      {TIFFTAG_SAMPLESPERPIXEL, TIFFTAG_STRIPBYTECOUNTS},
      {TIFFTAG_PLANARCONFIG, TIFFTAG_PLANARCONFIG},
      {TIFFTAG_FREEOFFSETS, TIFFTAG_FREEBYTECOUNTS},
      {TIFFTAG_GROUP3OPTIONS, TIFFTAG_GROUP4OPTIONS},
      {TIFFTAG_PREDICTOR, TIFFTAG_PREDICTOR},
      {TIFFTAG_COLORMAP, TIFFTAG_CONSECUTIVEBADFAXLINES},
      {TIFFTAG_INKSET, TIFFTAG_DOTRANGE},
      {TIFFTAG_SAMPLEFORMAT, TIFFTAG_SMAXSAMPLEVALUE},
      {TIFFTAG_INDEXED, TIFFTAG_JPEGTABLES},
      {TIFFTAG_JPEGPROC, TIFFTAG_REFERENCEBLACKWHITE},
      {TIFFTAG_MATTEING, TIFFTAG_TILEDEPTH},
      {TIFFTAG_LERC_PARAMETERS, TIFFTAG_LERC_PARAMETERS},
  }};
  std::erase_if(fields, [&](const auto& field) {
    const FieldId id = field.first;
    return id.directory == 0 && std::ranges::any_of(kLayout, [&](const auto& range) {
             return id.tag >= range.first && id.tag <= range.second;
           });
  });
}

}  // namespace app
