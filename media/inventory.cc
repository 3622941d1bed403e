#include "media/inventory.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <sstream>
#include <string_view>

#include "media/libav/libav_versions.h"
#include "media/picture/formats.h"
#include "media/picture/frame_notes.h"
#include "media/track.h"

extern "C" {
#include <libavutil/display.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/stereo3d.h>
}

namespace app {
namespace {

/// Side data about the old bitstream, and the display matrix, which is compared as an orientation.
constexpr std::array kIgnoredStreamData{AV_PKT_DATA_CPB_PROPERTIES, AV_PKT_DATA_PALETTE,
                                        AV_PKT_DATA_DISPLAYMATRIX};
constexpr std::array kIgnoredFrameData{AV_FRAME_DATA_PANSCAN, AV_FRAME_DATA_GOP_TIMECODE,
                                       AV_FRAME_DATA_FILM_GRAIN_PARAMS,
                                       AV_FRAME_DATA_DISPLAYMATRIX};

/// The starts of metadata keys that are about the old file or the program that wrote it.
constexpr std::array<std::string_view, 20> kIgnoredKeys{"_statistics_",
                                                        "alpha_mode",
                                                        "application_platform",
                                                        "bps",
                                                        "company_name",
                                                        "compatible_brands",
                                                        "duration",
                                                        "encoder",
                                                        "generation_uid",
                                                        "handler_name",
                                                        "major_brand",
                                                        "mimetype",
                                                        "minor_version",
                                                        "number_of_",
                                                        "operational_pattern",
                                                        "product_",
                                                        "software",
                                                        "stereo_mode",
                                                        "toolkit_version",
                                                        "vendor_id"};

/// What players assume of video without a tag.
constexpr std::array kUsualTransfers{AVCOL_TRC_RESERVED0, AVCOL_TRC_UNSPECIFIED,
                                     AVCOL_TRC_BT709,     AVCOL_TRC_SMPTE170M,
                                     AVCOL_TRC_BT2020_10, AVCOL_TRC_BT2020_12};
constexpr std::array kUsualPrimaries{AVCOL_PRI_RESERVED0, AVCOL_PRI_UNSPECIFIED, AVCOL_PRI_BT709,
                                     AVCOL_PRI_BT470BG, AVCOL_PRI_SMPTE170M};

/// Dots per inch. Programs write it when they know nothing.
constexpr double kUsualResolution = 72;

/// Frames by which the length may change when times are rounded.
constexpr double kLengthTolerance = 1.5;

/// Containers round a pixel's aspect to a whole display width.
constexpr double kAspectTolerance = 0.02;

/// The parts of a loss that one line names.
constexpr size_t kMostParts = 6;

std::string lower(std::string text) {
  std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
  return text;
}

template <typename... Words>
std::string join(const Words&... words) {
  std::ostringstream text;
  text.precision(4);
  (text << ... << words);
  return text.str();
}

std::string or_unknown(const char* name) { return name != nullptr ? name : "unknown"; }

void tell_dropped(Losses& losses, const std::string& thing,
                  const std::set<std::string>& parts = {}) {
  std::string list;
  size_t count = 0;
  for (const std::string& part : parts) {
    if (count++ < kMostParts) list += (list.empty() ? " (" : ", ") + part;
  }
  if (count > kMostParts) list += join(" and ", count - kMostParts, " more");
  // A file's own text must not reach the terminal as commands.
  std::erase_if(list, [](unsigned char c) { return std::iscntrl(c) != 0; });
  losses.tell(thing, thing + list + (list.empty() ? "" : ")") + " is dropped");
}

std::string kind_of(const AVStream& stream) {
  const AVCodecParameters& parameters = *stream.codecpar;
  if (is_cover(stream)) return "attachment";
  const std::string type = or_unknown(av_get_media_type_string(parameters.codec_type));
  if (parameters.codec_type == AVMEDIA_TYPE_DATA) return type + " " + codec_name(stream);
  return parameters.codec_type == AVMEDIA_TYPE_AUDIO
             ? join(type, " in ", parameters.ch_layout.nb_channels)
             : type;
}

bool is_flat(const uint8_t* stereo) {
  return reinterpret_cast<const AVStereo3D*>(stereo)->type == AV_STEREO3D_2D;
}

/// x264 and its kin sign their work in such data, after a UUID.
bool is_signature(const AVFrameSideData& data) {
  constexpr size_t kUuidSize = 16;
  const std::string_view bytes(reinterpret_cast<const char*>(data.data), data.size);
  const std::string_view text = bytes.substr(std::min(kUuidSize, bytes.size()));
  return data.type == AV_FRAME_DATA_SEI_UNREGISTERED &&
         (text.starts_with("x26") || text.starts_with("Lavc"));
}

/// The PNG decoder gives the cHRM chunk so, which the picture's Tags have as well.
bool repeats_chromaticities(const AVFrameSideData& data) {
  return data.type == AV_FRAME_DATA_MASTERING_DISPLAY_METADATA &&
         reinterpret_cast<const AVMasteringDisplayMetadata*>(data.data)->has_luminance == 0;
}

/// Samples of colour for each pixel.
double chroma_of(AVPixelFormat pixels) {
  const AVPixFmtDescriptor& layout = *av_pix_fmt_desc_get(pixels);
  if (!is_rgb(pixels) && !is_yuv(pixels)) return 0;
  return 1.0 / (1 << (layout.log2_chroma_w + layout.log2_chroma_h));
}

}  // namespace

Inventory Inventory::of(const Input& file) {
  Inventory inventory;
  Reader reader(file, 1);
  inventory.add_container(reader, Losses(""));
  while (const Frame frame = reader.read()) {
    inventory.add_frame(reader, *frame, FrameFormat::of(*frame).pixels, reader.orientation(*frame));
    if (!reader.is_series()) break;
  }
  if (inventory.picture_.still) return inventory;

  Reader packets(file, 1);
  const double tick = av_q2d(packets.video().time_base);
  inventory.frames_ = 0;
  for (double next = 0; const Packet packet = packets.read_packet();) {
    const int64_t time = packet->pts != AV_NOPTS_VALUE ? packet->pts : packet->dts;
    const double start = time != AV_NOPTS_VALUE ? time * tick : next;
    next =
        start + (packet->duration > 0 ? packet->duration * tick : 1 / av_q2d(reader.frame_rate()));
    inventory.add_time(start, next - start);
  }
  return inventory;
}

void Inventory::add_time(double start, double duration) {
  start_ = frames_ == 0 ? start : std::min(start_, start);
  end_ = frames_ == 0 ? start + duration : std::max(end_, start + duration);
  ++frames_;
}

void Inventory::add_frame(const Reader& reader, const AVFrame& frame, AVPixelFormat pixels,
                          Orientation orientation) {
  const bool still = notes_of(frame).still;
  if (frames_ == 0) {
    const AVRational aspect = frame.sample_aspect_ratio;
    const bool linear = is_float(pixels) || transfer_of(frame) == AVCOL_TRC_LINEAR;
    picture_ = {.format = FrameFormat::of(frame),
                .orientation = orientation,
                .pixel_aspect = aspect.num > 0 ? av_q2d(aspect) : 1,
                .interlaced = field_order(frame) != AV_FIELD_PROGRESSIVE ||
                              reader.video().codecpar->field_order > AV_FIELD_PROGRESSIVE,
                .transfer = linear && frame.color_trc == AVCOL_TRC_UNSPECIFIED ? AVCOL_TRC_LINEAR
                                                                               : frame.color_trc,
                .primaries = frame.color_primaries,
                .still = still};
    const int32_t* matrix = reader.display_matrix(frame);
    if (const double angle = matrix != nullptr ? av_display_rotation_get(matrix) : 0;
        std::abs(std::remainder(angle, 90)) >= 1) {
      things_[join("the rotation by ", std::lround(angle), " degrees")];
    }
  }
  picture_.depth = std::max(picture_.depth, depth_of(pixels));
  picture_.alpha |= has_alpha(pixels);
  picture_.chroma = std::max(picture_.chroma, chroma_of(pixels));
  if (is_bayer(pixels)) things_["the Bayer mosaic, which becomes RGB,"];
  if (frames_ == 0 || still) add_tags(frame);
  if (frames_ > 0 && reader.is_picture()) things_.erase(std::string(kTrailer));  // It is read.

  const double tick = av_q2d(reader.video().time_base);
  add_time(frame.pts * tick, frame_duration(frame) * tick);
}

void Inventory::add_tags(const AVFrame& frame) {
  for (const AVFrameSideData* data : std::span(frame.side_data, frame.nb_side_data)) {
    if (std::ranges::count(kIgnoredFrameData, data->type) == 0 && !is_signature(*data) &&
        !(notes_of(frame).still && repeats_chromaticities(*data)) &&
        (data->type != AV_FRAME_DATA_STEREO3D || !is_flat(data->data))) {
      add_side_data(av_frame_side_data_name(data->type));
    }
  }

  const FrameNotes& notes = notes_of(frame);
  const Tags& tags = notes.tags;
  // The decoders of these formats give some of the tags a second time.
  if (notes.still && !Tags::fit(tags.format) && tags.format != AV_CODEC_ID_WEBP) {
    add_metadata(frame.metadata, "");
  }
  for (const std::string& name : tags.extras) things_[name];
  for (const Tags::Part& part : tags.parts) {
    if (!part.name.empty()) things_[part.name];
  }
  if (const auto dots = tags.resolution(); dots && std::round(dots->x) != kUsualResolution) {
    things_["the resolution"];
  }
  for (const auto& [id, field] : tags.fields) {
    if (id.directory == TIFFTAG_GPSIFD) {
      things_["the GPS data"].insert(join("tag ", id.tag));
      continue;
    }
    switch (id.directory == 0 ? id.tag : 0) {
      case TIFFTAG_XRESOLUTION:
      case TIFFTAG_YRESOLUTION:
      case TIFFTAG_RESOLUTIONUNIT:
      case TIFFTAG_ORIENTATION:
      case TIFFTAG_SUBFILETYPE:
      case TIFFTAG_PAGENUMBER:
        break;
      case TIFFTAG_XMLPACKET:
        things_["the XMP data"];
        break;
      case TIFFTAG_RICHTIFFIPTC:
        things_["the IPTC data"];
        break;
      case TIFFTAG_PHOTOSHOP:
        things_["Photoshop's data"];
        break;
      case TIFFTAG_EXTRASAMPLES:
        things_["the mark that the last channel is premultiplied alpha, or no alpha at all,"];
        break;
      default:
        if (id == TIFFTAG_SOFTWARE && field.bytes.starts_with("Lavc")) break;
        things_["the Exif or TIFF data"].insert(join("tag ", id.tag));
    }
  }
}

// The names for streams and for frames differ in their capitals.
void Inventory::add_side_data(const char* name) {
  const std::string text = lower(or_unknown(name));
  things_[text == "icc profile" ? "the ICC profile" : "the side data \"" + text + "\""];
}

void Inventory::add_metadata(const AVDictionary* metadata, const std::string& owner) {
  for (const AVDictionaryEntry* entry = nullptr;
       (entry = av_dict_get(metadata, "", entry, AV_DICT_IGNORE_SUFFIX)) != nullptr;) {
    const std::string key = lower(entry->key);
    const std::string_view value = entry->value;
    if (std::ranges::none_of(kIgnoredKeys, [&](auto start) { return key.starts_with(start); }) &&
        !value.empty() && value != "und" && !lower(entry->value).starts_with("lavc")) {
      metadata_.emplace(owner + key, value);
    }
  }
}

void Inventory::add_container(const Reader& reader, const Losses& told) {
  const AVFormatContext& container = reader.container();
  add_metadata(container.metadata, "");
  for (unsigned index = 0; index < container.nb_chapters; ++index) {
    things_["the list of chapters"].insert(join("chapter ", index + 1));
  }
  for (const AVPacketSideData& data : side_data_of(reader.video())) {
    if (std::ranges::count(kIgnoredStreamData, data.type) == 0 &&
        (data.type != AV_PKT_DATA_STEREO3D || !is_flat(data.data))) {
      add_side_data(av_packet_side_data_name(data.type));
    }
  }
  if (reader.plays() != 1 && frames_ != 1) things_["the request to loop"];
  if (!reader.undecoded().empty()) things_[reader.undecoded()];
  for (const AVStream* stream : std::span(container.streams, container.nb_streams)) {
    if (repeats_metadata(*stream) || told.told(Losses::stream(stream->index))) continue;
    if (!is_cover(*stream)) {
      add_metadata(stream->metadata,
                   or_unknown(av_get_media_type_string(stream->codecpar->codec_type)) + " ");
    }
    if (stream != &reader.video()) {
      streams_.push_back({stream->index, kind_of(*stream), stream_name(*stream)});
    }
  }
}

Inventory Inventory::as_y4m() const {
  Inventory result = *this;
  result.picture_.format.matrix = AVCOL_SPC_UNSPECIFIED;
  result.picture_.transfer = AVCOL_TRC_UNSPECIFIED;
  result.picture_.primaries = AVCOL_PRI_UNSPECIFIED;
  result.picture_.still = false;
  result.streams_.clear();
  result.metadata_.clear();
  result.things_.clear();
  return result;
}

void Inventory::compare(const Inventory& output, Losses& losses) const {
  compare_frames(output, losses);
  compare_colours(output.picture_, losses);
  compare_contents(output, losses);
}

void Inventory::compare_frames(const Inventory& output, Losses& losses) const {
  const Picture& was = picture_;
  const Picture& is = output.picture_;
  if (output.frames_ < frames_) {
    losses.tell(join("holds ", output.frames_, " of ", frames_, " frames"));
  }
  const double length = end_ - start_;
  const double new_length = output.end_ - output.start_;
  if (!is.still && frames_ > 1 &&
      std::abs(new_length - length) > kLengthTolerance * length / frames_) {
    losses.tell(join("lasts ", new_length, " s, where the input lasts ", length, " s"));
  }
  if (is.format.width != was.format.width || is.format.height != was.format.height) {
    losses.tell("size", join("is ", is.format.width, "x", is.format.height, ", where the input is ",
                             was.format.width, "x", was.format.height));
  }
  if (is.orientation != was.orientation) losses.tell("is not shown the same way up as the input");
  if (std::abs(is.pixel_aspect / was.pixel_aspect - 1) > kAspectTolerance) {
    tell_dropped(losses, "the pixel aspect", {join(was.pixel_aspect)});
  }
  if (was.interlaced && !is.interlaced) tell_dropped(losses, "the field order");
  if (is.depth < was.depth) {
    losses.tell(Losses::kDepth, join("keeps ", is.depth, " of ", was.depth, " bits"));
  }
  if (is_float(was.format.pixels) && !is_float(is.format.pixels)) {
    losses.tell("floating-point samples are clipped to the range from 0 to 1");
  }
  if (was.alpha && !is.alpha) losses.tell(Losses::kAlpha, "the alpha channel is dropped");
}

void Inventory::compare_colours(const Picture& output, Losses& losses) const {
  const Picture& was = picture_;
  if (output.chroma < was.chroma) {
    losses.tell("chroma", output.chroma == 0 ? "the colour is dropped"
                                             : join("the colour is subsampled, as ",
                                                    av_get_pix_fmt_name(output.format.pixels)));
  }
  if (output.transfer != was.transfer && std::ranges::count(kUsualTransfers, was.transfer) == 0 &&
      !(output.still && was.transfer == AVCOL_TRC_IEC61966_2_1)) {
    tell_dropped(losses, "the transfer curve's tag",
                 {or_unknown(av_color_transfer_name(was.transfer))});
  }
  if (output.primaries != was.primaries &&
      std::ranges::count(kUsualPrimaries, was.primaries) == 0) {
    tell_dropped(losses, "the primaries' tag",
                 {or_unknown(av_color_primaries_name(was.primaries))});
  }

  // An output with a matrix or a range of its own was converted to that.
  if (!is_yuv(was.format.pixels) || !is_yuv(output.format.pixels)) return;
  const auto weights = [](const FrameFormat& format) {
    return *sws_getCoefficients(format.assumed_matrix());
  };
  if (output.format.matrix == AVCOL_SPC_UNSPECIFIED && was.format.matrix != AVCOL_SPC_UNSPECIFIED &&
      weights(output.format) != weights(was.format)) {
    tell_dropped(losses, "the colour matrix's tag",
                 {or_unknown(av_color_space_name(was.format.matrix))});
  }
  if (was.format.full_range() && !output.format.full_range() && !output.still) {
    tell_dropped(losses, "the tag for full range");
  }
}

void Inventory::compare_contents(const Inventory& output, Losses& losses) const {
  std::vector<Stream> unmatched = output.streams_;
  for (const Stream& stream : streams_) {
    if (const auto match = std::ranges::find(unmatched, stream.kind, &Stream::kind);
        match != unmatched.end()) {
      unmatched.erase(match);
    } else {
      losses.tell(Losses::stream(stream.index), stream.name + " is dropped or changed");
    }
  }

  // Containers rename keys, move them between the file and its streams, and respell values.
  std::set<std::string> keys;
  for (const auto& entry : metadata_) {
    if (std::ranges::none_of(output.metadata_, [&](const auto& other) {
          return other.first == entry.first || other.second == entry.second;
        })) {
      keys.insert(entry.first);
    }
  }
  if (!keys.empty()) tell_dropped(losses, "the metadata", keys);

  for (const auto& [name, parts] : things_) {
    std::set<std::string> lost = parts;
    const auto kept = output.things_.find(name);
    if (kept != output.things_.end()) {
      std::erase_if(lost, [&](const std::string& part) { return kept->second.contains(part); });
    }
    if (kept == output.things_.end() || !lost.empty()) tell_dropped(losses, name, lost);
  }
}

}  // namespace app
