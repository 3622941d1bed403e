#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "app/console.h"
#include "media/exif.h"
#include "media/libav.h"
#include "media/orientation.h"
#include "media/timeline.h"

namespace app {

/// What a Reader opens, in libavformat's terms.
struct Input {
  /// A file, whatever its name holds. "-" is Y4M on standard input.
  static Input file(const std::string& path);

  std::string name;  ///< For messages.
  std::string url;
  const AVInputFormat* format = nullptr;  ///< Null to go by the content.
  std::vector<std::pair<std::string, std::string>> options{};
  AVIOInterruptCB interrupt{};  ///< Ends a wait for the network, with a Failure.
  std::function<void(const std::string&)> warn = app::warn;
};

/// Decodes the main video stream of an input. A picture is a video of one frame.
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
  /// in the stream's time base, and the container's tags where the codec has none.
  /// Packets of the other streams go to `others`, if given.
  Frame read(const PacketSink& others = {});

  /// The frame that is on show at `seconds`, or the nearest. `read` carries on after it.
  Frame seek(double seconds);
  bool can_seek() const;

  /// Seconds from the start of the input.
  double time_of(const AVFrame& frame) const;

  /// Seconds, or 0 if the length is unknown.
  double duration() const;

  /// For messages.
  const std::string& name() const { return name_; }
  const AVFormatContext& container() const { return *container_; }
  const AVStream& video() const { return *video_; }
  AVRational frame_rate() const { return frame_rate_; }
  bool is_picture() const;

  /// A picture's Exif data, once it is read.
  const Exif& exif() const { return exif_; }

  /// How the stream, or else `frame`, asks to be turned. Null if neither does.
  const int32_t* display_matrix(const AVFrame& frame) const;

  /// The same, or else what the Exif data asks.
  Orientation orientation(const AVFrame& frame) const;

  /// 0 to 1, or 0 if the length is unknown.
  double fraction_read() const;

 private:
  void open(const Input& input);
  void open_decoder(int threads);
  bool is_y4m() const;
  bool index_points_past_end() const;
  int64_t start_time() const;
  void jump(double seconds);
  void feed_decoder(const PacketSink& others);
  void tolerate_damage(int status);
  void complete(AVFrame& frame);
  [[noreturn]] void fail_as_truncated() const;

  std::string name_;
  std::function<void(const std::string&)> warn_;
  bool truncated_ = false;
  Owned<AVFormatContext, avformat_close_input> container_;
  AVStream* video_ = nullptr;
  Codec decoder_;
  AVRational frame_rate_{};
  Timeline timeline_;
  Exif exif_;
  Frame read_ahead_;  ///< The frame that told `seek` that it had gone far enough.
  int64_t frames_ = 0;
  int64_t next_time_ = 0;
  bool last_packet_short_ = false;
  bool damaged_ = false;
  bool jumped_ = false;  ///< Then frames that lack their references are no sign of damage.
};

}  // namespace app
