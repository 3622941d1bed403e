#include "media/reader.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

#include "app/failure.h"
#include "media/libav/libav_versions.h"
#include "media/picture/animation.h"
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

template <typename Tag>
void fill(Tag& tag, Tag unspecified, Tag fallback) {
  if (tag == unspecified) tag = fallback;
}

}  // namespace

Reader::Reader(const Input& input, int threads) : input_(input) {
  open_series(threads);
  if (!series_) open_demuxer();
  if (series_) {
    describe_series();
    return;
  }
  container_ = &demuxer_->container();
  video_ = &demuxer_->video();
  frame_rate_ = av_guess_frame_rate(container_, video_, nullptr);
  if (frame_rate_.num <= 0) frame_rate_ = video_->avg_frame_rate;
  if (frame_rate_.num <= 0) frame_rate_ = kDefaultFrameRate;
  if (!is_picture()) plays_ = plays_of(start_of(input_.path));
  decoder_ = std::make_unique<Decoder>(input_, *demuxer_, threads);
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

void Reader::open_demuxer() {
  demuxer_ = std::make_unique<Demuxer>(input_);
  const AVFormatContext& container = demuxer_->container();
  if (demuxer_->is_picture() && container.pb != nullptr && container.nb_streams == 1 &&
      demuxer_->video().codecpar->codec_id == AV_CODEC_ID_TIFF) {
    // It comes down a pipe. libtiff has to seek, so it gets a copy in memory.
    series_ = std::make_unique<PictureSeries>(
        std::make_unique<TiffReader>(demuxer_->read_bytes(), name()));
    demuxer_.reset();
  }
}

void Reader::describe_series() {
  series_description_.reset(allocated(avformat_alloc_context()));
  container_ = series_description_.get();
  video_ = allocated(avformat_new_stream(container_, nullptr));
  video_->codecpar->codec_type = AVMEDIA_TYPE_VIDEO;
  video_->codecpar->codec_id = series_->codec();
  video_->avg_frame_rate = frame_rate_ = kDefaultFrameRate;
  video_->time_base = av_inv_q(frame_rate_);
  video_->duration = series_->size();
}

std::span<const int64_t> Reader::numbers() const {
  return series_ ? series_->numbers() : std::span<const int64_t>();
}

bool Reader::is_picture() const {
  return series_ ? series_->numbers().empty() && series_->size() == 1 : demuxer_->is_picture();
}

const char* Reader::format() const { return series_ ? "image2" : container_->iformat->name; }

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
  } else {
    demuxer_->jump(seconds);
    decoder_->flush();
  }
}

Frame Reader::read(const PacketSink& others) {
  if (read_ahead_) return std::move(read_ahead_);
  Frame frame = series_ ? series_->read() : decoder_->read(others);
  if (!frame) return nullptr;
  if (series_) {
    frame->best_effort_timestamp = AV_NOPTS_VALUE;
    set_frame_duration(*frame, 0);
    mark_as_key(*frame);
  }
  complete(*frame);
  return frame;
}

void Reader::complete(AVFrame& frame) {
  frame.pts =
      frame.best_effort_timestamp != AV_NOPTS_VALUE ? frame.best_effort_timestamp : next_time_;
  if (frame_duration(frame) <= 0) {
    set_frame_duration(frame, av_rescale_q(1, av_inv_q(frame_rate_), video_->time_base));
  }
  next_time_ = frame.pts + frame_duration(frame);

  const AVCodecParameters& tags = *video_->codecpar;
  frame.sample_aspect_ratio = av_guess_sample_aspect_ratio(container_, video_, &frame);
  fill(frame.color_range, AVCOL_RANGE_UNSPECIFIED, tags.color_range);
  fill(frame.colorspace, AVCOL_SPC_UNSPECIFIED, tags.color_space);
  fill(frame.color_primaries, AVCOL_PRI_UNSPECIFIED, tags.color_primaries);
  fill(frame.color_trc, AVCOL_TRC_UNSPECIFIED, tags.color_trc);
}

}  // namespace app
