// The input is a picture file, which goes to each of the parsers in media/picture/. Whatever they
// find is written into a JPEG, a PNG and a TIFF directory, and read back.
#include <algorithm>
#include <memory>
#include <sstream>
#include <string>

#include "app/failure.h"
#include "media/picture/formats.h"
#include "media/picture/frame_notes.h"
#include "media/picture/lens_tags.h"
#include "media/picture/tags.h"
#include "media/picture/tiff_reader.h"
#include "tests/fuzz/target.h"

namespace dv::test {
namespace {

using namespace std::string_view_literals;
using app::Tags;

/// Bytes. A few bytes of TIFF can ask for gigabytes, which would only slow the search.
constexpr size_t kLargestFrame = 4 << 20;
constexpr size_t kMostPages = 4;

/// Files as an encoder would give them, less their pixels.
constexpr auto kBareJpeg = "\xff\xd8\xff\xdb\0\2\xff\xd9"sv;
constexpr auto kBarePng =
    "\x89PNG\r\n\x1a\n"
    "\0\0\0\x0dIHDR\0\0\0\1\0\0\0\1\x08\0\0\0\0\x3a\x7e\x9b\x55"
    "\0\0\0\0IEND\xae\x42\x60\x82"sv;

void refusing(const auto& work) try { work(); } catch (const app::Failure& failure) {
  require(std::string_view(failure.what()).starts_with("input"), "a refusal names the file");
}

void write_as_directory(const Tags& tags, app::TiffLayout layout) {
  const app::DirectoryWriter writer(layout, tags.fields);
  std::stringbuf file(writer.header() + writer.write(tags.fields, writer.header().size(), 0));
  const app::DirectoryReader reader(file);
  const auto directory = reader.read(reader.first());
  require(directory && directory->next == 0, "we read the directory that we write");
}

void read_lens(const Tags& tags) {
  const auto found = app::LensTags::of(tags);
  for (const std::string& name : {found.camera, found.lens, found.lens_maker}) {
    require(!name.starts_with(' ') && !name.ends_with(' ') &&
                std::ranges::none_of(name, [](unsigned char c) { return c < ' '; }),
            "a name is one line without padding");
  }
  for (const double number :
       {found.focal_length, found.aperture, found.focus_distance, found.crop_factor}) {
    require(number >= 0 && number <= 10000, "a lens's setting is one that the options take");
  }
}

void use(Tags tags) {
  read_lens(tags);
  require(tags.orientation() >= 1 && tags.orientation() <= 8, "the orientation is one of Exif's");
  const double black = tags.black_level().value_or(0);
  require(black >= 0 && black < 1, "the black level is below full scale");

  refusing([&] {
    Tags::read(tags.insert(kBareJpeg, AV_CODEC_ID_MJPEG), "input", AV_CODEC_ID_MJPEG, 0);
  });
  Tags::read(tags.insert(kBarePng, AV_CODEC_ID_PNG), "input", AV_CODEC_ID_PNG, 0);
  write_as_directory(tags, {.big_endian = tags.big_endian, .big = false});
  tags.set_depth(tags.depth == 8 ? 16 : 8);
  write_as_directory(tags, {.big_endian = !tags.big_endian, .big = true});
}

void read_as_tiff(const std::string& bytes) {
  app::TiffReader reader(std::make_unique<std::stringbuf>(bytes), "input",
                         [](const std::string& text) {
                           require(text.starts_with("input"), "a warning names the file");
                         });
  for (size_t page = 0; page < std::min(reader.pages(), kMostPages); ++page) {
    use(app::notes_of(*reader.read(page)).tags);
  }
}

void read_as(AVCodecID codec, std::string_view bytes) {
  if (codec == AV_CODEC_ID_PNG) {
    AVCodecParameters stream{};
    app::survey_png(bytes, "input", stream);
    require(stream.color_trc < AVCOL_TRC_NB && stream.color_primaries < AVCOL_PRI_NB,
            "the colour tags are FFmpeg's");
  }
  Tags tags = Tags::read(bytes, "input", codec, 0);
  tags.depth = 8;
  use(std::move(tags));
}

void run(std::string_view bytes) {
  av_log_set_level(AV_LOG_QUIET);
  av_max_alloc(kLargestFrame);
  require(app::plays_of(bytes) >= 0, "the number of plays is not negative");
  for (const AVCodecID codec :
       {AV_CODEC_ID_MJPEG, AV_CODEC_ID_PNG, AV_CODEC_ID_WEBP, AV_CODEC_ID_EXR}) {
    refusing([&] { read_as(codec, bytes); });
  }
  refusing([&] { read_as_tiff(std::string(bytes)); });
}

}  // namespace
}  // namespace dv::test

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // The parsers never get an empty packet.
  if (size > 0) dv::test::run({reinterpret_cast<const char*>(data), size});
  return 0;
}
