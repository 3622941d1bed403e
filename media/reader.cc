#include "media/reader.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string_view>
#include <utility>

#include "app/failure.h"
#include "filter/devignette_avframe.h"
#include "media/libav/libav_versions.h"
#include "media/picture/animation.h"
#include "media/picture/bytes.h"
#include "media/picture/frame_notes.h"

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

/// Whether an HEVC packet has a NAL unit above the base layer, as Apple's alpha and spatial video
/// do. Byte 21 of an hvcC record gives the size of the length before each unit.
bool has_upper_layer(const AVCodecParameters& hevc, std::string_view packet) {
  constexpr int kLengthSizeAt = 21;
  constexpr uint64_t kLayerBits = 0x1f8;
  if (hevc.extradata_size <= kLengthSizeAt || hevc.extradata[0] != 1) return false;
  const size_t length_size = (hevc.extradata[kLengthSizeAt] & 3) + 1;
  for (; !packet.empty();
       packet = slice(packet, length_size + number_in(slice(packet, 0, length_size)))) {
    if ((number_in(slice(packet, length_size, 2)) & kLayerBits) != 0) return true;
  }
  return false;
}

/// Enough of a file for its header. Empty for a pipe, which can be read only once.
std::string start_of(const std::string& path) {
  constexpr size_t kHeaderSize = 16 << 10;
  if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) return {};
  std::string bytes(kHeaderSize, '\0');
  bytes.resize(std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size()).gcount());
  return bytes;
}

template <typename Tag>
void fill(Tag& tag, Tag unspecified, Tag fallback) {
  if (tag == unspecified) tag = fallback;
}

}  // namespace

Input Input::file(const std::string& path) {
  Input input{path, url_of(path, STDIN_FILENO)};
  input.options = {{"pattern_type", "none"}};  // PictureSeries reads numbered pictures.
  if (path != "-") {
    input.path = path;
    return input;
  }
  if (isatty(STDIN_FILENO) != 0) {
    throw UsageError("standard input is a terminal; pipe Y4M into it or name a file");
  }
  input.name = "standard input";
  input.format = av_find_input_format("yuv4mpegpipe");
  return input;
}

Reader::Reader(const Input& input, int threads) : input_(input) {
  open_series(threads);
  if (!series_) open_container();
  if (series_) {
    describe_series();
    return;
  }
  video_ = main_video(*container_);
  if (video_ == nullptr) throw Failure(name() + ": holds no video and no picture");
  if (index_points_past_end()) fail_as_truncated();
  frame_rate_ = av_guess_frame_rate(container_.get(), video_, nullptr);
  if (frame_rate_.num <= 0) frame_rate_ = video_->avg_frame_rate;
  if (frame_rate_.num <= 0) frame_rate_ = kDefaultFrameRate;
  if (!is_picture()) plays_ = plays_of(start_of(input_.path));
  open_decoder(threads);
}

void Reader::open_series(int threads) {
  if (input_.path.empty()) return;
  refuse_raw_by_name(input_.path);
  if (auto tiff = TiffReader::open(input_.path)) {
    series_ = std::make_unique<PictureSeries>(std::move(tiff));
  } else if (const auto numbered = NumberedName::of_input(input_.path)) {
    auto [numbers, other_width] = numbered->list();
    const std::string other = other_width + " has another number of digits";
    if (numbers.empty()) {
      throw Failure(name() + ": no file has that name, or one like it with a number" +
                    (other_width.empty() ? "" : "; " + other));
    }
    if (!other_width.empty()) input_.warn(name() + ": " + other + ", and is left out");
    series_ = std::make_unique<PictureSeries>(*numbered, std::move(numbers), threads);
  }
}

// libtiff has to seek, so it gets a copy in memory.
void Reader::take_piped_tiff() {
  auto bytes = std::make_unique<std::stringbuf>();
  std::array<uint8_t, BUFSIZ> block{};
  for (int size = 0;
       (size = avio_read(container_->pb, block.data(), block.size())) != AVERROR_EOF;) {
    bytes->sputn(reinterpret_cast<char*>(block.data()), check(size, name() + ": cannot read"));
  }
  series_ = std::make_unique<PictureSeries>(std::make_unique<TiffReader>(std::move(bytes), name()));
}

void Reader::describe_series() {
  container_.reset(allocated(avformat_alloc_context()));
  video_ = allocated(avformat_new_stream(container_.get(), nullptr));
  video_->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
  video_->codecpar->codec_id = series_->codec();
  video_->avg_frame_rate = frame_rate_ = kDefaultFrameRate;
  video_->time_base = av_inv_q(frame_rate_);
  video_->duration = series_->size();
}

void Reader::open_container() {
  const Input& input = input_;
  const bool piped = input.format == av_find_input_format("yuv4mpegpipe");
  AVFormatContext* container = allocated(avformat_alloc_context());
  container->interrupt_callback = input.interrupt;
  container->video_codec_id = input.codec;
  AVDictionary* options = nullptr;
  for (const auto& [key, value] : input.options) {
    av_dict_set(&options, key.c_str(), value.c_str(), 0);
  }
  const int status = avformat_open_input(&container, input.url.c_str(), input.format, &options);
  av_dict_free(&options);
  container_.reset(container);
  const bool unrecognised = status == AVERROR_INVALIDDATA || status == AVERROR(EINVAL);
  check(status, name() + (piped          ? ": not a Y4M stream"
                          : unrecognised ? ": not a video or a picture, or a damaged one"
                                         : ": cannot read"));

  flag_errors_at_end_of_file(*container_, truncated_);
  // Probing would decode a picture twice, and hold up a pipe whose header says everything.
  if (!is_picture() && !is_y4m()) {
    check(avformat_find_stream_info(container, nullptr), name() + ": cannot read");
  }
  if (is_picture() && container->pb != nullptr && container->nb_streams == 1 &&
      container->streams[0]->codecpar->codec_id == AV_CODEC_ID_TIFF) {
    take_piped_tiff();
  }
}

void Reader::open_decoder(int threads) {
  decoder_ = make_decoder(*video_);
  if (!decoder_) {
    throw Failure(name() + ": this FFmpeg has no decoder for its video (" +
                  avcodec_get_name(video_->codecpar->codec_id) + ")");
  }
  if (has_side_alpha(*video_) && !std::string_view(decoder_->codec->name).starts_with("libvpx")) {
    undecoded_ = "the alpha channel, which this FFmpeg cannot decode without libvpx,";
  }
  decoder_->thread_count = threads;
  if (is_picture()) decoder_->thread_type = FF_THREAD_SLICE;
  if (is_picture() && decoder_->codec_id == AV_CODEC_ID_MJPEG) {
    decoder_->err_recognition |= AV_EF_EXPLODE;  // Or half a JPEG passes for a whole one.
  }
  check(avcodec_open2(decoder_.get(), nullptr, nullptr), name() + ": cannot decode");
}

std::span<const int64_t> Reader::numbers() const {
  return series_ ? series_->numbers() : std::span<const int64_t>();
}

bool Reader::is_picture() const {
  if (series_) return series_->numbers().empty() && series_->size() == 1;
  const std::string_view format = container_->iformat->name;
  return format == "image2" || format.ends_with("_pipe");
}

const char* Reader::format() const { return series_ ? "image2" : container_->iformat->name; }

bool Reader::is_y4m() const { return std::string_view(format()) == "yuv4mpegpipe"; }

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
  const int code = notes_of(frame).tags.orientation();
  const int32_t* matrix = display_matrix(frame);
  return code == 1 && matrix != nullptr ? Orientation::from_display_matrix(matrix)
                                        : Orientation::from_exif(code);
}

// The timeline has already moved a broadcast clock to zero.
int64_t Reader::start_time() const {
  if (series_) return 0;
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
  if (series_) return static_cast<double>(series_->position()) / series_->size();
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
  read_ahead_.reset();
  if (series_) {
    next_time_ = std::min<int64_t>(seconds * av_q2d(frame_rate_), series_->size() - 1);
    series_->jump(next_time_);
    return;
  }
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
  check(status, name() + ": cannot seek");
  avcodec_flush_buffers(decoder_.get());
  timeline_ = {};
  truncated_ = last_packet_short_ = false;
  jumped_ = true;
}

Frame Reader::read(const PacketSink& others) {
  if (read_ahead_) return std::move(read_ahead_);
  Frame frame = series_ ? series_->read() : decode(others);
  if (!frame) return nullptr;
  if (series_) {
    frame->best_effort_timestamp = AV_NOPTS_VALUE;
    set_frame_duration(*frame, 0);
    mark_as_key(*frame);
  }
  complete(*frame);
  ++frames_;
  return frame;
}

Packet Reader::read_packet() {
  Packet packet = make_packet();
  for (; av_read_frame(container_.get(), packet.get()) >= 0; av_packet_unref(packet.get())) {
    timeline_.straighten(*container_, *packet);
    if (packet->stream_index == video_->index && packet->size > 0 &&
        (packet->flags & AV_PKT_FLAG_DISCARD) == 0) {
      return packet;
    }
  }
  check(0, name());  // Forgets any complaint: `read` is the one to judge damage.
  return nullptr;
}

Frame Reader::decode(const PacketSink& others) {
  Frame frame = make_frame();
  while (true) {
    const int status = avcodec_receive_frame(decoder_.get(), frame.get());
    if (status == 0) break;
    if (status == AVERROR_EOF) {
      if (frames_ == 0) throw Failure(name() + ": holds no frame that can be decoded");
      if (std::exchange(damaged_, false) && !jumped_) {
        input_.warn(name() + ": some frames are damaged or missing");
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
  if (is_picture()) {
    const AVPixelFormat pixels = FrameFormat::of(*frame).pixels;
    tags_.depth = is_float(pixels) ? Tags::kFloat : depth_of(pixels);
    note_as_picture(*frame, std::exchange(tags_, {}));
  } else if (const uint8_t* stereo = find_side_data(*video_, AV_PKT_DATA_STEREO3D)) {
    set_notes(*frame,
              {.lenses = devignette_lenses_from_av(reinterpret_cast<const AVStereo3D*>(stereo))});
  }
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
    if (status != AVERROR_EOF) check(status, name() + ": cannot read");
    if (container_->pb != nullptr) check(container_->pb->error, name() + ": cannot read");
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
    if (is_picture()) {
      if (is_animated_webp(bytes_in(*packet))) {
        throw Failure(name() +
                      ": is an animated WebP, which FFmpeg cannot decode; libwebp's anim_dump "
                      "turns it into numbered pictures");
      }
      const int64_t size =
          frames_ == 0 && container_->pb != nullptr ? avio_size(container_->pb) : 0;
      tags_ = Tags::read(bytes_in(*packet), decoder_->codec_id,
                         std::max<int64_t>(size - packet->size, 0));
    } else if (frames_ == 0 && decoder_->codec_id == AV_CODEC_ID_HEVC &&
               has_upper_layer(*video_->codecpar, bytes_in(*packet))) {
      undecoded_ = "the second layer of the HEVC video (alpha, or another eye)";
    }
    tolerate_damage(avcodec_send_packet(decoder_.get(), packet.get()));
  }
}

void Reader::tolerate_damage(int status) {
  if (status >= 0 || status == AVERROR_EOF) return;
  if (is_picture() || status == AVERROR(ENOMEM) || status == AVERROR_PATCHWELCOME) {
    check(status, name() + ": damaged, or of a kind that cannot be decoded");
  }
  damaged_ = true;
}

void Reader::complete(AVFrame& frame) {
  frame.pts =
      frame.best_effort_timestamp != AV_NOPTS_VALUE ? frame.best_effort_timestamp : next_time_;
  if (frame_duration(frame) <= 0) {
    set_frame_duration(frame, av_rescale_q(1, av_inv_q(frame_rate_), video_->time_base));
  }
  next_time_ = frame.pts + frame_duration(frame);

  const AVCodecParameters& tags = *video_->codecpar;
  frame.sample_aspect_ratio = av_guess_sample_aspect_ratio(container_.get(), video_, &frame);
  fill(frame.color_range, AVCOL_RANGE_UNSPECIFIED, tags.color_range);
  fill(frame.colorspace, AVCOL_SPC_UNSPECIFIED, tags.color_space);
  fill(frame.color_primaries, AVCOL_PRI_UNSPECIFIED, tags.color_primaries);
  fill(frame.color_trc, AVCOL_TRC_UNSPECIFIED, tags.color_trc);
}

void Reader::fail_as_truncated() const {
  throw Failure(name() + ": is truncated; `ffmpeg -i IN -c copy OUT` rescues what is there");
}

}  // namespace app
