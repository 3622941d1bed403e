#include "media/reader.h"

#include <unistd.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "console.h"
#include "failure.h"

namespace cli {
namespace {

/// Frames a second where the input names no rate, as in FFmpeg.
constexpr AVRational kDefaultFrameRate{25, 1};

/// The largest, since the others are previews.
AVStream* main_video(const AVFormatContext& container) {
  const auto area = [](const AVStream* stream) {
    return int64_t{stream->codecpar->width} * stream->codecpar->height;
  };
  AVStream* best = nullptr;
  for (AVStream* stream : std::span(container.streams, container.nb_streams)) {
    if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
        (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0 &&
        (best == nullptr || area(stream) > area(best))) {
      best = stream;
    }
  }
  return best;
}

template <typename Tag>
void fill(Tag& tag, Tag unspecified, Tag fallback) {
  if (tag == unspecified) tag = fallback;
}

}  // namespace

Reader::Reader(const std::string& path, int threads)
    : name_(path == "-" ? "standard input" : path) {
  open(path);
  video_ = main_video(*container_);
  if (video_ == nullptr) throw Failure(name_ + ": holds no video and no picture");
  if (index_points_past_end()) fail_as_truncated();
  frame_rate_ = av_guess_frame_rate(container_.get(), video_, nullptr);
  if (frame_rate_.num <= 0) frame_rate_ = video_->avg_frame_rate;
  if (frame_rate_.num <= 0) frame_rate_ = kDefaultFrameRate;
  open_decoder(threads);
}

void Reader::open(const std::string& path) {
  const bool piped = path == "-";
  if (piped && isatty(STDIN_FILENO) != 0) {
    throw UsageError("standard input is a terminal; pipe Y4M into it or name a file");
  }
  AVDictionary* options = nullptr;
  av_dict_set(&options, "pattern_type", "none", 0);  // '%' does not number a sequence.
  AVFormatContext* container = nullptr;
  const int status =
      avformat_open_input(&container, url_of(path, STDIN_FILENO).c_str(),
                          piped ? av_find_input_format("yuv4mpegpipe") : nullptr, &options);
  av_dict_free(&options);
  container_.reset(container);
  const bool unrecognised = status == AVERROR_INVALIDDATA || status == AVERROR(EINVAL);
  check(status, name_ + (piped          ? ": not a Y4M stream"
                         : unrecognised ? ": not a video or a picture, or a damaged one"
                                        : ": cannot read"));

  flag_errors_at_end_of_file(*container_, truncated_);
  // Probing would decode a picture twice, and hold up a pipe whose header says everything.
  if (!is_picture() && !is_y4m()) {
    check(avformat_find_stream_info(container, nullptr), name_ + ": cannot read");
  }
}

void Reader::open_decoder(int threads) {
  decoder_ = make_decoder(*video_);
  if (!decoder_) {
    throw Failure(name_ + ": this FFmpeg has no decoder for its video (" +
                  avcodec_get_name(video_->codecpar->codec_id) + ")");
  }
  decoder_->thread_count = threads;
  if (is_picture()) decoder_->thread_type = FF_THREAD_SLICE;
  if (is_picture() && decoder_->codec_id == AV_CODEC_ID_MJPEG) {
    decoder_->err_recognition |= AV_EF_EXPLODE;  // Or half a JPEG passes for a whole one.
  }
  check(avcodec_open2(decoder_.get(), nullptr, nullptr), name_ + ": cannot decode");
}

bool Reader::is_picture() const {
  const std::string_view format = container_->iformat->name;
  return format == "image2" || format.ends_with("_pipe");
}

bool Reader::is_y4m() const {
  return std::string_view(container_->iformat->name) == "yuv4mpegpipe";
}

bool Reader::index_points_past_end() const {
  const AVIndexEntry* last =
      avformat_index_get_entry(video_, avformat_index_get_entries_count(video_) - 1);
  const int64_t size = container_->pb != nullptr ? avio_size(container_->pb) : 0;
  return last != nullptr && size > 0 && last->pos + last->size > size;
}

const int32_t* Reader::display_matrix(const AVFrame& frame) const {
  const uint8_t* matrix = av_stream_get_side_data(video_, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
  if (const auto* data = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
      matrix == nullptr && data != nullptr) {
    matrix = data->data;
  }
  return reinterpret_cast<const int32_t*>(matrix);
}

double Reader::fraction_read() const {
  if (container_->pb == nullptr) return 0;
  const int64_t start = container_->start_time == AV_NOPTS_VALUE ||
                                (container_->iformat->flags & AVFMT_TS_DISCONT) != 0
                            ? 0
                            : container_->start_time;
  double done = av_rescale_q(next_time_, video_->time_base, AV_TIME_BASE_Q) - start;
  double whole = container_->duration;
  if (whole <= 0) {
    done = avio_tell(container_->pb);
    whole = avio_size(container_->pb);
  }
  return whole > 0 ? std::clamp(done / whole, 0.0, 1.0) : 0;
}

Frame Reader::read(const PacketSink& others) {
  Frame frame = make_frame();
  while (true) {
    const int status = avcodec_receive_frame(decoder_.get(), frame.get());
    if (status == 0) break;
    if (status == AVERROR_EOF) {
      if (frames_ == 0) throw Failure(name_ + ": holds no frame that can be decoded");
      if (std::exchange(damaged_, false)) warn(name_ + ": some frames are damaged or missing");
      return nullptr;
    }
    if (status == AVERROR(EAGAIN)) {
      feed_decoder(others);
    } else {
      tolerate_damage(status);
    }
  }
  damaged_ |= frame->decode_error_flags != 0;
  complete(*frame);
  ++frames_;
  return frame;
}

void Reader::feed_decoder(const PacketSink& others) {
  Packet packet = make_packet();
  const int64_t position = is_y4m() ? avio_tell(container_->pb) : 0;
  const int status = av_read_frame(container_.get(), packet.get());
  if (status == AVERROR(EAGAIN)) return;
  if (status < 0) {
    // The Y4M demuxer swallows part of a frame without a word.
    if (is_y4m() && status == AVERROR_EOF && avio_tell(container_->pb) > position) {
      fail_as_truncated();
    }
    if (truncated_ || last_packet_short_) fail_as_truncated();
    if (status != AVERROR_EOF) check(status, name_ + ": cannot read");
    if (container_->pb != nullptr) check(container_->pb->error, name_ + ": cannot read");
    tolerate_damage(avcodec_send_packet(decoder_.get(), nullptr));
    return;
  }

  // A recording of a broadcast stops wherever it stops.
  last_packet_short_ = (packet->flags & AV_PKT_FLAG_CORRUPT) != 0 &&
                       (container_->iformat->flags & AVFMT_TS_DISCONT) == 0;
  timeline_.straighten(*container_, *packet);
  if (packet->stream_index != video_->index) {
    if (others) others(std::move(packet));
  } else if (packet->size > 0) {
    if (is_picture() && frames_ == 0) exif_ = Exif::read(*packet, decoder_->codec_id);
    tolerate_damage(avcodec_send_packet(decoder_.get(), packet.get()));
  }
}

void Reader::tolerate_damage(int status) {
  if (status >= 0 || status == AVERROR_EOF) return;
  if (is_picture() || status == AVERROR(ENOMEM) || status == AVERROR_PATCHWELCOME) {
    check(status, name_ + ": damaged, or of a kind that cannot be decoded");
  }
  damaged_ = true;
}

void Reader::complete(AVFrame& frame) {
  frame.pts =
      frame.best_effort_timestamp != AV_NOPTS_VALUE ? frame.best_effort_timestamp : next_time_;
  if (frame.pkt_duration <= 0) {
    frame.pkt_duration = av_rescale_q(1, av_inv_q(frame_rate_), video_->time_base);
  }
  next_time_ = frame.pts + frame.pkt_duration;

  const AVCodecParameters& tags = *video_->codecpar;
  frame.sample_aspect_ratio = av_guess_sample_aspect_ratio(container_.get(), video_, &frame);
  fill(frame.color_range, AVCOL_RANGE_UNSPECIFIED, tags.color_range);
  fill(frame.colorspace, AVCOL_SPC_UNSPECIFIED, tags.color_space);
  fill(frame.color_primaries, AVCOL_PRI_UNSPECIFIED, tags.color_primaries);
  fill(frame.color_trc, AVCOL_TRC_UNSPECIFIED, tags.color_trc);
}

void Reader::fail_as_truncated() const {
  throw Failure(name_ + ": is truncated; `ffmpeg -i IN -c copy OUT` rescues what is there");
}

}  // namespace cli
