#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "media/decoder.h"
#include "media/demuxer.h"
#include "media/input.h"
#include "media/libav/libav.h"
#include "media/libav/orientation.h"
#include "media/picture/frame_notes.h"
#include "media/series.h"

namespace app {

/// Gives the frames of any input, with their times. A picture is a video of one frame, and a series
/// (numbered pictures, or the pages of a TIFF) one of 25 frames a second.
///
/// Damage in the middle draws a warning; a file that is cut short is a Failure.
class Reader {
 public:
  /// 0 `threads` chooses a number.
  Reader(const Input& input, int threads);
  Reader(const std::string& path, int threads) : Reader(Input::file(path), threads) {}
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  /// The next frame, or null after the last; there is at least one. It has a time and a duration
  /// in the stream's time base, the container's tags where the codec has none, and its FrameNotes.
  /// Packets of the other streams go to `others`, if given.
  Frame read(const PacketSink& others = {});

  /// The frame that is on show at `seconds`, or the nearest. `read` carries on after it.
  Frame seek(double seconds);
  bool can_seek() const;

  Timing timing() const;

  /// Seconds, or 0 if the length is unknown.
  double duration() const;

  /// For messages.
  const std::string& name() const { return input_.name; }
  std::string name_of_last_picture() const;  ///< Its own file, and its page if that has several.
  const Input& input() const { return input_; }
  const AVFormatContext& container() const { return demuxer_.container(); }
  const AVStream& video() const { return demuxer_.video(); }
  AVRational frame_rate() const { return frame_rate_; }
  bool is_y4m() const { return demuxer_.is_y4m(); }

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
  std::string undecoded() const { return decoder_ ? decoder_->undecoded() : ""; }

  /// How the frame's Exif data, or else a display matrix, asks for it to be turned.
  Orientation orientation(const AVFrame& frame) const;

  /// 0 to 1, or 0 if the length is unknown.
  double fraction_read() const;

 private:
  void jump(double seconds);
  void complete(AVFrame& frame);

  Input input_;
  std::unique_ptr<PictureSeries> series_;
  Demuxer demuxer_;
  std::unique_ptr<Decoder> decoder_;  ///< Null if there is a series.
  AVRational frame_rate_{};
  int plays_ = 1;
  Frame read_ahead_;  ///< The frame that told `seek` that it had gone far enough.
  int64_t next_time_ = 0;
};

}  // namespace app
