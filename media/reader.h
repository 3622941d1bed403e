#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "app/console.h"
#include "media/libav/libav.h"
#include "media/libav/orientation.h"
#include "media/libav/timeline.h"
#include "media/picture/tags.h"
#include "media/series.h"

namespace app {

/// What a Reader opens, in libavformat's terms.
struct Input {
  /// A file, whatever its name holds, or else the numbered pictures that it stands for. "-" is Y4M
  /// on standard input.
  static Input file(const std::string& path);

  std::string name;  ///< For messages.
  std::string url;
  const AVInputFormat* format = nullptr;  ///< Null to go by the content.
  AVCodecID codec = AV_CODEC_ID_NONE;     ///< A picture's, if its name does not tell.
  std::string path{};                     ///< If it is a file.
  std::vector<std::pair<std::string, std::string>> options{};
  AVIOInterruptCB interrupt{};  ///< Ends a wait for the network, with a Failure.
  std::function<void(const std::string&)> warn = app::warn;
};

/// Decodes the main video stream of an input. A picture is a video of one frame, and a series
/// (numbered pictures, or the pages of a TIFF) one of 25 frames a second.
///
/// Damage in the middle draws a warning; a file that is cut short is a Failure.
class Reader {
 public:
  using PacketSink = std::function<void(Packet)>;

  /// 0 `threads` chooses a number.
  Reader(const Input& input, int threads);
  Reader(const std::string& path, int threads) : Reader(Input::file(path), threads) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  /// The next frame, or null after the last; there is at least one. It has a time and a duration
  /// in the stream's time base, the container's tags where the codec has none, and its FrameNotes.
  /// Packets of the other streams go to `others`, if given.
  Frame read(const PacketSink& others = {});

  /// In place of `read`: the next packet of the video, or null after the last. Not for a series.
  Packet read_packet();

  /// The frame that is on show at `seconds`, or the nearest. `read` carries on after it.
  Frame seek(double seconds);
  bool can_seek() const;

  /// Seconds from the start of the input.
  double time_of(const AVFrame& frame) const;

  /// Seconds, or 0 if the length is unknown.
  double duration() const;

  /// For messages.
  const std::string& name() const { return input_.name; }
  const Input& input() const { return input_; }
  const AVFormatContext& container() const { return *container_; }
  const AVStream& video() const { return *video_; }
  AVRational frame_rate() const { return frame_rate_; }

  /// The names of its demuxer, with commas between.
  const char* format() const;
  bool is_y4m() const;

  /// Whether it is one picture, or else several.
  bool is_picture() const;
  bool is_series() const { return series_ && !is_picture(); }

  /// The numbers of the files, if it is numbered pictures.
  std::span<const int64_t> numbers() const;

  /// Of the TIFF that is being read. 1 for any other file.
  size_t pages() const { return series_ ? series_->pages() : 1; }

  /// How often it asks to be shown, with 0 for ever.
  int plays() const { return plays_; }

  /// The name of a part of the video that the decoder skips, if there is one.
  const std::string& undecoded() const { return undecoded_; }

  /// How the stream, or else `frame`, asks to be turned. Null if neither does.
  const int32_t* display_matrix(const AVFrame& frame) const;

  /// What its Exif data asks, or else the same.
  Orientation orientation(const AVFrame& frame) const;

  /// 0 to 1, or 0 if the length is unknown.
  double fraction_read() const;

 private:
  void open_series(int threads);
  void open_container();
  void take_piped_tiff();
  void describe_series();
  void open_decoder(int threads);
  bool index_points_past_end() const;
  int64_t start_time() const;
  void jump(double seconds);
  Frame decode(const PacketSink& others);
  void feed_decoder(const PacketSink& others);
  void tolerate_damage(int status);
  void complete(AVFrame& frame);
  [[noreturn]] void fail_as_truncated() const;

  Input input_;
  std::unique_ptr<PictureSeries> series_;  ///< If set, `container_` only describes it.
  bool truncated_ = false;
  Owned<AVFormatContext, avformat_close_input> container_;
  AVStream* video_ = nullptr;
  Codec decoder_;
  AVRational frame_rate_{};
  Timeline timeline_;
  Tags tags_;  ///< Of the picture inside the decoder.
  std::string undecoded_;
  int plays_ = 1;
  Frame read_ahead_;  ///< The frame that told `seek` that it had gone far enough.
  int64_t frames_ = 0;
  int64_t next_time_ = 0;
  bool last_packet_short_ = false;
  bool damaged_ = false;
  bool jumped_ = false;  ///< Then frames that lack their references are no sign of damage.
};

}  // namespace app
