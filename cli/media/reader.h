#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "media/exif.h"
#include "media/libav.h"
#include "media/timeline.h"

namespace cli {

/// Decodes the main video stream of a file. A picture is a video of one frame.
///
/// Damage in the middle draws a warning; a file that is cut short is a Failure.
class Reader {
 public:
  using PacketSink = std::function<void(Packet)>;

  /// "-" is Y4M on standard input. 0 `threads` chooses a number.
  Reader(const std::string& path, int threads);
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  /// The next frame, or null after the last; there is at least one. It has a time and a duration
  /// in the stream's time base, and the container's tags where the codec has none.
  /// Packets of the other streams go to `others`, if given.
  Frame read(const PacketSink& others = {});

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

  /// 0 to 1, or 0 if the length is unknown.
  double fraction_read() const;

 private:
  void open(const std::string& path);
  void open_decoder(int threads);
  bool is_y4m() const;
  bool index_points_past_end() const;
  void feed_decoder(const PacketSink& others);
  void tolerate_damage(int status);
  void complete(AVFrame& frame);
  [[noreturn]] void fail_as_truncated() const;

  std::string name_;
  bool truncated_ = false;
  Owned<AVFormatContext, avformat_close_input> container_;
  AVStream* video_ = nullptr;
  Codec decoder_;
  AVRational frame_rate_{};
  Timeline timeline_;
  Exif exif_;
  int64_t frames_ = 0;
  int64_t next_time_ = 0;
  bool last_packet_short_ = false;
  bool damaged_ = false;
};

}  // namespace cli
