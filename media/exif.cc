#include "media/exif.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string_view>

extern "C" {
#include <libavutil/crc.h>
}

namespace app {
namespace {

using namespace std::string_view_literals;

// A JPEG segment is a marker (2 bytes), a length (2 bytes, which it counts) and data.
constexpr size_t kJpegFirstSegment = 2;
constexpr size_t kJpegLongestSegment = 0xffff;
constexpr auto kJpegJfifMarker = "\xff\xe0"sv;
constexpr auto kJpegExifMarker = "\xff\xe1"sv;
constexpr auto kJpegScanMarker = "\xff\xda"sv;
constexpr auto kJpegExifLabel = "Exif\0\0"sv;

// A PNG chunk is a length (4 bytes), a type (4), data and a checksum (4).
constexpr size_t kPngFirstChunk = 8;
constexpr size_t kPngChunkOverhead = 12;
constexpr auto kPngExifType = "eXIf"sv;

// A TIFF entry is a tag (2 bytes), a type (2), a count (4) and a value (4).
constexpr size_t kTiffEntrySize = 12;
constexpr size_t kTiffOrientationTag = 274;
constexpr size_t kTiffExifDirectoryTag = 34665;
constexpr size_t kExifFNumberTag = 33437;
constexpr size_t kExifSubjectDistanceTag = 37382;

/// Metres that stand for Exif's infinity.
constexpr double kFarthest = 1000;

std::string_view bytes_of(const AVPacket& packet) {
  return {reinterpret_cast<const char*>(packet.data), static_cast<size_t>(packet.size)};
}

/// Like substr, but empty past the end, where a damaged file may point.
std::string_view part(std::string_view bytes, size_t offset, size_t size) {
  return offset <= bytes.size() ? bytes.substr(offset, size) : ""sv;
}

size_t number(std::string_view bytes, bool big_endian = true) {
  size_t value = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | static_cast<uint8_t>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

std::string big_endian(size_t value, int size) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> 8 * size);
  return bytes;
}

size_t jpeg_segment_size(std::string_view file, size_t at) {
  return 2 + number(part(file, at + 2, 2));
}

size_t png_chunk_size(std::string_view file, size_t at) {
  return kPngChunkOverhead + number(part(file, at, 4));
}

std::string_view find_in_jpeg(std::string_view file) {
  for (size_t at = kJpegFirstSegment; at < file.size(); at += jpeg_segment_size(file, at)) {
    const auto segment = part(file, at, jpeg_segment_size(file, at));
    if (segment.starts_with(kJpegScanMarker)) break;
    if (segment.starts_with(kJpegExifMarker) &&
        part(segment, 4, kJpegExifLabel.size()) == kJpegExifLabel) {
      return segment.substr(4 + kJpegExifLabel.size());
    }
  }
  return {};
}

std::string_view find_in_png(std::string_view file) {
  for (size_t at = kPngFirstChunk; at < file.size(); at += png_chunk_size(file, at)) {
    if (part(file, at + 4, 4) == kPngExifType) return part(file, at + 8, number(part(file, at, 4)));
  }
  return {};
}

size_t tiff_number(std::string_view tiff, size_t offset, size_t size) {
  return number(part(tiff, offset, size), tiff.starts_with("MM"));
}

/// The first `size` bytes of an entry's value, or 0 if the directory has no such entry.
size_t tiff_value(std::string_view tiff, size_t directory, size_t tag, size_t size) {
  for (size_t index = 0; directory != 0 && index < tiff_number(tiff, directory, 2); ++index) {
    const size_t entry = directory + 2 + index * kTiffEntrySize;
    if (tiff_number(tiff, entry, 2) == tag) return tiff_number(tiff, entry + 8, size);
  }
  return 0;
}

int orientation_in(std::string_view tiff) {
  const size_t value = tiff_value(tiff, tiff_number(tiff, 4, 4), kTiffOrientationTag, 2);
  return value >= 1 && value <= 8 ? value : 1;
}

/// A fraction from the Exif directory, or 0.
double fraction_in(std::string_view tiff, size_t tag) {
  const size_t directory = tiff_value(tiff, tiff_number(tiff, 4, 4), kTiffExifDirectoryTag, 4);
  const size_t at = tiff_value(tiff, directory, tag, 4);
  const double denominator = at == 0 ? 0 : tiff_number(tiff, at + 4, 4);
  return denominator == 0 ? 0 : tiff_number(tiff, at, 4) / denominator;
}

std::string png_checksum(std::string_view bytes) {
  const uint32_t crc = av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX,
                              reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  return big_endian(~crc, 4);
}

void splice(AVPacket& file, size_t at, std::string_view bytes) {
  const size_t tail = file.size - at;
  check(av_grow_packet(&file, bytes.size()), "cannot add Exif data");
  std::memmove(file.data + at + bytes.size(), file.data + at, tail);
  std::memcpy(file.data + at, bytes.data(), bytes.size());
}

}  // namespace

Exif Exif::read(const AVPacket& file, AVCodecID codec) {
  Exif exif;
  if (codec == AV_CODEC_ID_MJPEG) exif.block_ = find_in_jpeg(bytes_of(file));
  if (codec == AV_CODEC_ID_PNG) exif.block_ = find_in_png(bytes_of(file));
  const std::string_view tiff = codec == AV_CODEC_ID_TIFF ? bytes_of(file) : exif.block_;
  exif.orientation_ = orientation_in(tiff);
  exif.aperture_ = fraction_in(tiff, kExifFNumberTag);
  exif.focus_distance_ = std::min(fraction_in(tiff, kExifSubjectDistanceTag), kFarthest);
  return exif;
}

bool Exif::fits(AVCodecID codec) const {
  if (empty()) return false;
  return codec == AV_CODEC_ID_PNG ||
         (codec == AV_CODEC_ID_MJPEG &&
          2 + kJpegExifLabel.size() + block_.size() <= kJpegLongestSegment);
}

void Exif::insert(AVPacket& file, AVCodecID codec) const {
  const std::string_view bytes = bytes_of(file);
  if (codec == AV_CODEC_ID_PNG) {
    const std::string body = std::string(kPngExifType) + block_;
    splice(file, kPngFirstChunk + png_chunk_size(bytes, kPngFirstChunk),
           big_endian(block_.size(), 4) + body + png_checksum(body));
    return;
  }
  size_t at = kJpegFirstSegment;
  if (part(bytes, at, 2) == kJpegJfifMarker) at += jpeg_segment_size(bytes, at);  // It must lead.
  const std::string body = std::string(kJpegExifLabel) + block_;
  splice(file, at, std::string(kJpegExifMarker) + big_endian(2 + body.size(), 2) + body);
}

}  // namespace app
