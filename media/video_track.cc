#include "media/video_track.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "app/console.h"
#include "media/encoder_choice.h"
#include "media/encoder_options.h"
#include "media/libav_versions.h"

namespace app {
namespace {

/// What a bitstream tells of every frame, and a container of the whole stream.
constexpr std::array<std::pair<AVFrameSideDataType, AVPacketSideDataType>, 4> kStreamSideData{{
    {AV_FRAME_DATA_MASTERING_DISPLAY_METADATA, AV_PKT_DATA_MASTERING_DISPLAY_METADATA},
    {AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, AV_PKT_DATA_CONTENT_LIGHT_LEVEL},
    {AV_FRAME_DATA_DISPLAYMATRIX, AV_PKT_DATA_DISPLAYMATRIX},
    {AV_FRAME_DATA_ICC_PROFILE, AV_PKT_DATA_ICC_PROFILE},
}};

/// These code fields apart. The others only pass on the field order.
constexpr std::array kFieldCodecs{AV_CODEC_ID_H264, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG4,
                                  AV_CODEC_ID_PRORES};

/// The orientation that `container` cannot record, so that the pixels have to be turned.
Orientation unrecorded_orientation(const Container& container, const Reader& reader,
                                   const AVFrame& first) {
  const int32_t* matrix = reader.display_matrix(first);
  if (matrix == nullptr) return Orientation::from_exif(reader.exif().orientation());
  if (container.is_quicktime()) return {};
  return Orientation::from_display_matrix(matrix);
}

/// The decoded format, unless it is too coarse for what the correction has made of it.
AVPixelFormat format_to_keep(AVPixelFormat decoded, AVPixelFormat corrected) {
  const AVPixFmtDescriptor& before = *av_pix_fmt_desc_get(decoded);
  const AVPixFmtDescriptor& after = *av_pix_fmt_desc_get(corrected);
  const bool coarse = (before.flags & (AV_PIX_FMT_FLAG_PAL | AV_PIX_FMT_FLAG_BAYER)) != 0 ||
                      depth_of(decoded) < 8 || before.log2_chroma_w != after.log2_chroma_w ||
                      before.log2_chroma_h != after.log2_chroma_h;
  return coarse ? corrected : decoded;
}

AVFieldOrder field_order_of(const AVFrame& frame, AVFieldOrder tagged) {
  return tagged > AV_FIELD_PROGRESSIVE ? tagged : field_order(frame);
}

}  // namespace

VideoTrack::VideoTrack(Muxer& muxer, const Reader& reader, AVPixelFormat decoded,
                       const AVFrame& first, const EncoderRequest& request, int threads)
    : muxer_(muxer), source_(reader.video()) {
  const Container& container = muxer.container();
  if (container.holds_one_picture() && reader.exif().fits(container.usual_video)) {
    exif_ = reader.exif();
  } else {
    turner_ = Turner(unrecorded_orientation(container, reader, first));
    if (!reader.exif().empty()) warn(container.name + ": the Exif data is dropped");
  }

  const FrameFormat corrected = turner_.turned(FrameFormat::of(first));
  const EncoderChoice choice = choose_encoder(
      muxer, reader, corrected.with(format_to_keep(decoded, corrected.pixels)), request.name);
  format_ = choice.format;
  encoder_.reset(allocated(avcodec_alloc_context3(choice.codec)));
  encoder_->thread_count = container.holds_one_picture() ? 1 : threads;
  describe_frames(first, reader);
  muxer.prepare(*encoder_);

  stream_ = &muxer.add_stream(*parameters_of(*encoder_), encoder_->time_base, source_);
  keep_side_data(first);
  set_encoder_options(*encoder_, *stream_, source_, request);
  const std::string failure = container.name + ": cannot encode with " + choice.codec->name;
  check(avcodec_open2(encoder_.get(), nullptr, nullptr), failure);
  check(take_parameters(*stream_, *encoder_), failure);

  if (container.has_fixed_rate() || stream_->avg_frame_rate.num == 0) {
    stream_->avg_frame_rate = encoder_->framerate;
  }
  if (container.is_quicktime() && choice.codec->id == AV_CODEC_ID_HEVC) {
    stream_->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');  // Apple plays no other.
  } else if (!container.is("mov") && choice.codec->id == AV_CODEC_ID_PRORES) {
    stream_->codecpar->codec_tag = 0;
  }
}

void VideoTrack::describe_frames(const AVFrame& first, const Reader& reader) {
  AVCodecContext& encoder = *encoder_;
  encoder.width = format_.width;
  encoder.height = format_.height;
  encoder.pix_fmt = format_.pixels;
  encoder.color_range = format_.range;
  encoder.colorspace = format_.matrix;
  encoder.color_primaries = first.color_primaries;
  encoder.color_trc = first.color_trc;
  encoder.chroma_sample_location = first.chroma_location;
  encoder.sample_aspect_ratio = turner_.turned(first.sample_aspect_ratio);

  encoder.field_order = field_order_of(first, source_.codecpar->field_order);
  if (encoder.field_order != AV_FIELD_PROGRESSIVE &&
      std::ranges::count(kFieldCodecs, encoder.codec_id) > 0) {
    encoder.flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  }

  encoder.framerate = reader.frame_rate();
  const bool counts_frames =
      muxer_.container().has_fixed_rate() || !takes_any_frame_rate(*encoder.codec) ||
      encoder.codec_id == AV_CODEC_ID_MPEG4 || encoder.codec_id == AV_CODEC_ID_THEORA;
  encoder.time_base = counts_frames ? av_inv_q(encoder.framerate) : source_.time_base;
  if (muxer_.container().is("avi")) encoder.max_b_frames = 0;  // It cannot time reordered frames.
}

void VideoTrack::keep_side_data(const AVFrame& first) {
  for (const auto& [frame_type, stream_type] : kStreamSideData) {
    const AVFrameSideData* data = av_frame_get_side_data(&first, frame_type);
    if (data != nullptr && find_side_data(*stream_, stream_type) == nullptr) {
      set_side_data(*stream_, stream_type, {data->data, data->size});
    }
  }

  const std::string& name = muxer_.container().name;
  if (av_frame_get_side_data(&first, AV_FRAME_DATA_ICC_PROFILE) != nullptr &&
      encoder_->codec_id != AV_CODEC_ID_PNG && encoder_->codec_id != AV_CODEC_ID_MJPEG) {
    warn(name + ": the ICC profile is dropped; .png and .jpg keep it");
  }
  if (find_side_data(source_, AV_PKT_DATA_DOVI_CONF) != nullptr ||
      av_frame_get_side_data(&first, AV_FRAME_DATA_DYNAMIC_HDR_PLUS) != nullptr) {
    warn(name + ": the Dolby Vision or HDR10+ metadata is dropped");
  }
}

void VideoTrack::write(Frame frame) {
  frame = turner_.turn(std::move(frame));
  if ((frame->width != format_.width || frame->height != format_.height) &&
      !std::exchange(resized_, true)) {
    warn("the frame size changes; every frame is scaled to " + std::to_string(format_.width) + "x" +
         std::to_string(format_.height));
  }
  frame = converter_.convert(std::move(frame), format_);
  frame->pict_type = AV_PICTURE_TYPE_NONE;  // Or the encoder repeats the old one's decisions.
  frame->quality = encoder_->global_quality;
  retime(*frame);
  encode(frame.get());
}

void VideoTrack::retime(AVFrame& frame) {
  frame.pts = av_rescale_q(frame.pts, source_.time_base, encoder_->time_base);
  if (last_pts_ != AV_NOPTS_VALUE) frame.pts = std::max(frame.pts, last_pts_ + 1);
  last_pts_ = frame.pts;
  int64_t& duration = frame_duration(frame);
  durations_[frame.pts] = duration = av_rescale_q(duration, source_.time_base, encoder_->time_base);
}

void VideoTrack::encode(const AVFrame* frame) {
  check(avcodec_send_frame(encoder_.get(), frame), encoder_->codec->name);
  while (const Packet packet = receive_packet(*encoder_)) {
    // Encoders forget durations, and only that of the last frame says when the video ends.
    if (const auto duration = durations_.extract(packet->pts)) packet->duration = duration.mapped();
    if (!exif_.empty()) exif_.insert(*packet, encoder_->codec_id);
    muxer_.write(*packet, encoder_->time_base, *stream_);
  }
}

}  // namespace app
