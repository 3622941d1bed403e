#include "media/tiff_writer.h"

#include <cerrno>
#include <cstring>
#include <sstream>
#include <utility>

#include "app/failure.h"
#include "media/encoder_choice.h"
#include "media/picture/tiff_file.h"
#include "media/picture/tiff_pixels.h"

extern "C" {
#include <libavutil/imgutils.h>
}

namespace app {
namespace {

/// Bytes of pixels from which a file is a BigTIFF. The rest of 4 GB is for tags, and for noise
/// that LZW makes larger.
constexpr double kMostClassicBytes = 2.8e9;

}  // namespace

TiffWriter::TiffWriter(const std::string& path, const Container& container,
                       const EncoderRequest& request, size_t pages)
    : cannot_write_(container.name + ": cannot write"),
      pages_(pages),
      file_(path, std::ios::binary) {
  // The options are those of FFmpeg's encoder, so that one reads them.
  const std::string encoder = request.name.empty() ? "tiff" : request.name;
  const AVCodec& codec = named_encoder(encoder);
  if (codec.id != AV_CODEC_ID_TIFF) refuse_encoder(container, codec);
  require_pixel_format(codec.name, kTiffPixelFormats, request.pixels);
  const Codec options(allocated(avcodec_alloc_context3(&codec)));
  options->framerate = {1, 1};
  set_encoder_options(*options, AVStream{}, AVFrame{}, request);
  const auto option = [&](const char* key) {
    int64_t value = 0;
    av_opt_get_int(options.get(), key, AV_OPT_SEARCH_CHILDREN, &value);
    return value;
  };
  compression_ = option("compression_algo");
  if (compression_ == COMPRESSION_DEFLATE) compression_ = COMPRESSION_ADOBE_DEFLATE;
  if (compression_ != COMPRESSION_ADOBE_DEFLATE && compression_ != COMPRESSION_LZW &&
      compression_ != COMPRESSION_PACKBITS && compression_ != COMPRESSION_NONE) {
    throw UsageError("--encoder-option compression_algo: choose deflate, lzw, packbits or raw");
  }
  for (const auto& [key, value] : request.options) {
    if (key == "dpi") dpi_ = option("dpi");
  }
}

void TiffWriter::write(Frame frame, AVPixelFormat pixels, Tags tags) {
  pixels = tiff_pixel_format(pixels);
  const FrameFormat format = FrameFormat::of(*frame).with(pixels);
  frame = converter_.convert(std::move(frame), format);
  tags.set_depth(is_float(pixels) ? Tags::kFloat : depth_of(pixels));
  add_resolution(tags, frame->sample_aspect_ratio);
  if (const auto* icc = av_frame_get_side_data(frame.get(), AV_FRAME_DATA_ICC_PROFILE)) {
    tags.fields[TIFFTAG_ICCPROFILE] = {TIFF_UNDEFINED, {icc->data, icc->data + icc->size}};
  }
  if (!has_alpha(pixels)) tags.fields.erase(TIFFTAG_EXTRASAMPLES);
  // ImageJ would then read on from the first page's pixels, as if no directory were between.
  if (compression_ == COMPRESSION_NONE &&
      tags.bytes(TIFFTAG_IMAGEDESCRIPTION).starts_with("ImageJ=")) {
    tags.fields.erase(TIFFTAG_IMAGEDESCRIPTION);
  }

  if (directories_) {
    flush_page(false);
  } else {
    const double page = av_image_get_buffer_size(pixels, format.width, format.height, 1);
    layout_ = {tags.big_endian, page * pages_ > kMostClassicBytes};
    directories_ = std::make_unique<DirectoryWriter>(layout_, tags.fields);
    append(directories_->header());
  }

  std::stringbuf memory;
  {
    TiffFile page(memory, layout_.big_endian ? "wb" : "wl", cannot_write_);
    encode_page(page, *frame, compression_);
  }
  const DirectoryReader reader(memory);
  auto directory = reader.read(reader.first());
  if (!directory) throw Failure(cannot_write_ + ": libtiff wrote no directory");
  fields_ = std::move(tags.fields);
  fields_.merge(directory->fields);
  encoded_ = std::move(memory).str();
}

void TiffWriter::add_resolution(Tags& tags, AVRational pixel_aspect) const {
  const double aspect = pixel_aspect.num > 0 ? av_q2d(pixel_aspect) : 1;
  if (dpi_) {
    tags.set_resolution({*dpi_, *dpi_ * aspect});
  } else if (aspect != 1 && !tags.fields.contains(TIFFTAG_XRESOLUTION)) {
    tags.set_resolution({1, aspect});
    tags.fields[TIFFTAG_RESOLUTIONUNIT] = Field::of(TIFF_SHORT, {RESUNIT_NONE});
  }
}

// A page is its directory and then its strips, which libtiff has put one after another.
void TiffWriter::flush_page(bool last) {
  std::vector<double> offsets = fields_.at(TIFFTAG_STRIPOFFSETS).numbers();
  const auto start = static_cast<size_t>(offsets.front());
  const size_t size = offsets.back() + fields_.at(TIFFTAG_STRIPBYTECOUNTS).numbers().back() - start;
  const std::string_view strips = std::string_view(encoded_).substr(start, size + size % 2);

  const uint64_t here = size_;
  const TIFFDataType type = layout_.big ? TIFF_LONG8 : TIFF_LONG;
  fields_[TIFFTAG_STRIPOFFSETS] = Field::of(type, offsets);
  const uint64_t first = here + directories_->write(fields_, here, 0).size();
  for (double& offset : offsets) offset += static_cast<double>(first) - start;
  fields_[TIFFTAG_STRIPOFFSETS] = Field::of(type, offsets);
  const uint64_t end = first + strips.size();
  if (!layout_.big && end > UINT32_MAX) {
    throw Failure(cannot_write_ + ": the pages outgrow 4 GB; write them as numbered pictures");
  }
  append(directories_->write(fields_, here, last ? 0 : end));
  append(strips);
}

void TiffWriter::append(std::string_view bytes) {
  file_ << bytes << std::flush;
  if (!file_) throw Failure(cannot_write_ + ": " + std::strerror(errno));
  size_ += bytes.size();
}

void TiffWriter::finish() {
  flush_page(true);
  file_.close();
  if (!file_) throw Failure(cannot_write_ + ": " + std::strerror(errno));
}

}  // namespace app
