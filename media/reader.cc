#include "media/reader.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "media/libav/converter.h"
#include "media/libav/libav_versions.h"
#include "media/picture/formats.h"
#include "media/picture/frame_notes.h"

namespace app {
namespace {

/// Frames a second where the input names no rate, as in FFmpeg.
constexpr AVRational kDefaultFrameRate{25, 1};

/// Seconds between key frames in a broadcast, usually. Its demuxer seeks without regard to them.
constexpr double kKeyFrameSpacing = 1;

/// Enough of a file for its header. Empty for a pipe, which can be read only once.
std::string start_of(const std::string& path) {
  constexpr size_t kHeaderSize = 16 << 10;
  if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) return {};
  std::string bytes(kHeaderSize, '\0');
  bytes.resize(std::ifstream(path, std::ios::binary).read(bytes.data(), bytes.size()).gcount());
  return bytes;
}

/// A demuxer that is never read gives a series the stream of a picture, at 25 frames a second.
Input stand_in_for(const PictureSeries& series, Input input) {
  input.format = av_find_input_format("image2");
  input.codec = series.codec();
  return input;
}

template <typename Tag>
void fill(Tag& tag, Tag unspecified, Tag fallback) {
  if (tag == unspecified) tag = fallback;
}

}  // namespace

Reader::Reader(const Input& input, int threads)
    : input_(input),
      series_(PictureSeries::open(input_, threads)),
      demuxer_(series_ ? stand_in_for(*series_, input_) : input_) {
  if (demuxer_.is_picture() && container().pb != nullptr &&
      video().codecpar->codec_id == AV_CODEC_ID_TIFF) {
    // It comes down a pipe. libtiff has to seek, so it gets a copy in memory.
    series_ = std::make_unique<PictureSeries>(input_, demuxer_.read_bytes());
  }
  frame_rate_ = av_guess_frame_rate(&demuxer_.container(), &demuxer_.video(), nullptr);
  if (frame_rate_.num <= 0) frame_rate_ = video().avg_frame_rate;
  if (frame_rate_.num <= 0) frame_rate_ = kDefaultFrameRate;
  if (!demuxer_.is_picture()) plays_ = plays_of(start_of(input_.path));
  if (series_) {
    demuxer_.video().duration = series_->size();
  } else {
    decoder_ = std::make_unique<Decoder>(input_, demuxer_, threads);
  }
}

std::span<const int64_t> Reader::numbers() const {
  return series_ ? series_->numbers() : std::span<const int64_t>();
}

std::string Reader::name_of_last_picture() const {
  if (!is_series()) return name();
  if (const Reader* file = series_->file()) return file->name_of_last_picture();
  return name() + ", page " + std::to_string(series_->position());
}

bool Reader::is_picture() const {
  return series_ ? series_->numbers().empty() && series_->size() == 1 : demuxer_.is_picture();
}

Orientation Reader::orientation(const AVFrame& frame) const {
  const int code = notes_of(frame).tags.orientation();
  const auto* matrix = side_data<int32_t>(video(), frame, AV_PKT_DATA_DISPLAYMATRIX);
  return code == 1 && matrix != nullptr ? Orientation::from_display_matrix(matrix)
                                        : Orientation::from_exif(code);
}

// The timeline has already moved a broadcast clock to zero.
Timing Reader::timing() const {
  const bool broadcast = (container().iformat->flags & AVFMT_TS_DISCONT) != 0;
  const int64_t start =
      container().start_time == AV_NOPTS_VALUE || broadcast ? 0 : container().start_time;
  return {video().time_base, start * av_q2d(AV_TIME_BASE_Q)};
}

double Reader::duration() const {
  if (container().duration > 0) return container().duration * av_q2d(AV_TIME_BASE_Q);
  return video().duration > 0 ? video().duration * av_q2d(video().time_base) : 0;
}

double Reader::fraction_read() const {
  if (series_) return static_cast<double>(series_->position()) / series_->size();
  if (duration() > 0) return std::clamp(timing().seconds_at(next_time_) / duration(), 0.0, 1.0);
  const double size = container().pb != nullptr ? avio_size(container().pb) : 0;
  return size > 0 ? std::min(avio_tell(container().pb) / size, 1.0) : 0;
}

bool Reader::can_seek() const {
  return !is_picture() && duration() > 0 &&
         (container().pb == nullptr || (container().pb->seekable & AVIO_SEEKABLE_NORMAL) != 0);
}

Frame Reader::seek(double seconds) {
  seconds = std::clamp(seconds, 0.0, duration());
  Frame frame;
  for (double margin = 0;; margin = 2 * margin + kKeyFrameSpacing) {
    jump(std::max(seconds - margin, 0.0));
    frame = read();
    if (margin >= seconds || (frame && timing().seconds_at(frame->pts) <= seconds)) break;
  }
  while (Frame next = read()) {
    if (timing().seconds_at(next->pts) > seconds) {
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
  } else {
    demuxer_.jump(seconds);
    decoder_->flush();
  }
}

Frame Reader::read(const PacketSink& others) {
  if (read_ahead_) return std::move(read_ahead_);
  Frame frame = series_ ? series_->read() : decoder_->read(others);
  if (!frame) return nullptr;
  if (series_) {
    frame->best_effort_timestamp = AV_NOPTS_VALUE;
    duration_of(*frame) = 0;
  }
  complete(*frame);
  return frame;
}

void Reader::complete(AVFrame& frame) {
  frame.pts =
      frame.best_effort_timestamp != AV_NOPTS_VALUE ? frame.best_effort_timestamp : next_time_;
  if (duration_of(frame) <= 0) {
    duration_of(frame) = av_rescale_q(1, av_inv_q(frame_rate_), video().time_base);
  }
  next_time_ = frame.pts + duration_of(frame);

  const AVCodecParameters& tags = *video().codecpar;
  frame.sample_aspect_ratio =
      av_guess_sample_aspect_ratio(&demuxer_.container(), &demuxer_.video(), &frame);
  fill(frame.color_range, AVCOL_RANGE_UNSPECIFIED, tags.color_range);
  // FFmpeg's RGB is full range, whatever tag it has kept from the YUV that it came from.
  if (frame.color_range == AVCOL_RANGE_MPEG && is_rgb(FrameFormat::of(frame).pixels))
    frame.color_range = AVCOL_RANGE_JPEG;
  fill(frame.colorspace, AVCOL_SPC_UNSPECIFIED, tags.color_space);
  fill(frame.color_primaries, AVCOL_PRI_UNSPECIFIED, tags.color_primaries);
  fill(frame.color_trc, AVCOL_TRC_UNSPECIFIED, tags.color_trc);
}

}  // namespace app
