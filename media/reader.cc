#include "media/reader.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>

#include "app/failure.h"
#include "media/libav_versions.h"

namespace app {
namespace {

/// Frames a second where the input names no rate, as in FFmpeg.
constexpr AVRational kDefaultFrameRate{25, 1};

/// Seconds between key frames in a broadcast, usually. Its demuxer seeks without regard to them.
constexpr double kKeyFrameSpacing = 1;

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

Input Input::file(const std::string& path) {
  Input input{path, url_of(path, STDIN_FILENO)};
  input.options = {{"pattern_type", "none"}};  // '%' does not number a sequence.
  if (path != "-") return input;
  if (isatty(STDIN_FILENO) != 0) {
    throw UsageError("standard input is a terminal; pipe Y4M into it or name a file");
  }
  input.name = "standard input";
  input.format = av_find_input_format("yuv4mpegpipe");
  return input;
}

Reader::Reader(const Input& input, int threads) : name_(input.name), warn_(input.warn) {
  open(input);
  video_ = main_video(*container_);
  if (video_ == nullptr) throw Failure(name_ + ": holds no video and no picture");
  if (index_points_past_end()) fail_as_truncated();
  frame_rate_ = av_guess_frame_rate(container_.get(), video_, nullptr);
  if (frame_rate_.num <= 0) frame_rate_ = video_->avg_frame_rate;
  if (frame_rate_.num <= 0) frame_rate_ = kDefaultFrameRate;
  open_decoder(threads);
}

void Reader::open(const Input& input) {
  const bool piped = input.format == av_find_input_format("yuv4mpegpipe");
  AVFormatContext* container = allocated(avformat_alloc_context());
  container->interrupt_callback = input.interrupt;
  AVDictionary* options = nullptr;
  for (const auto& [key, value] : input.options) {
    av_dict_set(&options, key.c_str(), value.c_str(), 0);
  }
  const int status = avformat_open_input(&container, input.url.c_str(), input.format, &options);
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
  const uint8_t* matrix = find_side_data(*video_, AV_PKT_DATA_DISPLAYMATRIX);
  if (const auto* data = av_frame_get_side_data(&frame, AV_FRAME_DATA_DISPLAYMATRIX);
      matrix == nullptr && data != nullptr) {
    matrix = data->data;
  }
  return reinterpret_cast<const int32_t*>(matrix);
}

Orientation Reader::orientation(const AVFrame& frame) const {
  const int32_t* matrix = display_matrix(frame);
  return matrix != nullptr ? Orientation::from_display_matrix(matrix)
                           : Orientation::from_exif(exif_.orientation());
}

// The timeline has already moved a broadcast clock to zero.
int64_t Reader::start_time() const {
  const bool broadcast = (container_->iformat->flags & AVFMT_TS_DISCONT) != 0;
  return container_->start_time == AV_NOPTS_VALUE || broadcast ? 0 : container_->start_time;
}

double Reader::time_of(const AVFrame& frame) const {
  return frame.pts * av_q2d(video_->time_base) - start_time() * av_q2d(AV_TIME_BASE_Q);
}

double Reader::duration() const {
  if (container_->duration > 0) return container_->duration * av_q2d(AV_TIME_BASE_Q);
  return video_->duration > 0 ? video_->duration * av_q2d(video_->time_base) : 0;
}

double Reader::fraction_read() const {
  if (container_->pb == nullptr) return 0;
  double done = av_rescale_q(next_time_, video_->time_base, AV_TIME_BASE_Q) - start_time();
  double whole = container_->duration;
  if (whole <= 0) {
    done = avio_tell(container_->pb);
    whole = avio_size(container_->pb);
  }
  return whole > 0 ? std::clamp(done / whole, 0.0, 1.0) : 0;
}

bool Reader::can_seek() const {
  return !is_picture() && duration() > 0 &&
         (container_->pb == nullptr || (container_->pb->seekable & AVIO_SEEKABLE_NORMAL) != 0);
}

Frame Reader::seek(double seconds) {
  seconds = std::clamp(seconds, 0.0, duration());
  Frame frame;
  for (double margin = 0;; margin = 2 * margin + kKeyFrameSpacing) {
    jump(std::max(seconds - margin, 0.0));
    frame = read();
    if (margin >= seconds || (frame && time_of(*frame) <= seconds)) break;
  }
  while (Frame next = read()) {
    if (time_of(*next) > seconds) {
      read_ahead_ = std::move(next);
      break;
    }
    frame = std::move(next);
  }
  return frame;
}

void Reader::jump(double seconds) {
  const int64_t start = container_->start_time == AV_NOPTS_VALUE ? 0 : container_->start_time;
  const int64_t target =
      av_rescale_q(start + std::llround(seconds * AV_TIME_BASE), AV_TIME_BASE_Q, video_->time_base);
  const auto try_seek = [&](int64_t time, int flags) {
    return av_seek_frame(container_.get(), video_->index, time, flags);
  };
  // Decoding starts earlier than showing does, and some demuxers count by the former.
  const int64_t lead =
      seconds > 0 ? 0 : av_rescale_q(AV_TIME_BASE, AV_TIME_BASE_Q, video_->time_base);
  int status = try_seek(target - lead, AVSEEK_FLAG_BACKWARD);
  if (status < 0) status = try_seek(target, AVSEEK_FLAG_BACKWARD);
  if (status < 0) status = try_seek(target, 0);
  check(status, name_ + ": cannot seek");
  avcodec_flush_buffers(decoder_.get());
  read_ahead_.reset();
  timeline_ = {};
  truncated_ = last_packet_short_ = false;
  jumped_ = true;
}

Frame Reader::read(const PacketSink& others) {
  if (read_ahead_) return std::move(read_ahead_);
  Frame frame = make_frame();
  while (true) {
    const int status = avcodec_receive_frame(decoder_.get(), frame.get());
    if (status == 0) break;
    if (status == AVERROR_EOF) {
      if (frames_ == 0) throw Failure(name_ + ": holds no frame that can be decoded");
      if (std::exchange(damaged_, false) && !jumped_) {
        warn_(name_ + ": some frames are damaged or missing");
      }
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
  int64_t& lasts = frame_duration(frame);
  if (lasts <= 0) lasts = av_rescale_q(1, av_inv_q(frame_rate_), video_->time_base);
  next_time_ = frame.pts + lasts;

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

}  // namespace app
