#pragma once

#include <functional>
#include <string>

#include "media/demuxer.h"
#include "media/input.h"
#include "media/libav/libav.h"
#include "media/picture/tags.h"

namespace app {

using PacketSink = std::function<void(Packet)>;

/// Decodes a Demuxer's main video. Damage to a video draws a warning, and to a picture a Failure.
class Decoder {
 public:
  /// `input` and `demuxer` must outlive it. 0 `threads` chooses a number.
  Decoder(const Input& input, Demuxer& demuxer, int threads);

  /// The next frame, with its FrameNotes, or null after the last; there is at least one. Packets
  /// of the other streams go to `others`, if given.
  Frame read(const PacketSink& others);

  /// For after the demuxer has jumped.
  void flush();

  /// The name of a part of the video that it skips, or empty.
  const std::string& undecoded() const { return undecoded_; }

 private:
  void feed(const PacketSink& others);
  void inspect(const AVPacket& packet);
  void add_notes(AVFrame& frame);
  void tolerate_damage(int status);

  const Input& input_;
  Demuxer& demuxer_;
  Codec codec_;
  Tags tags_;  ///< Of the picture inside `codec_`.
  std::string undecoded_;
  bool gave_frame_ = false;
  bool damaged_ = false;
  bool jumped_ = false;  ///< Then frames that lack their references are no sign of damage.
};

}  // namespace app
