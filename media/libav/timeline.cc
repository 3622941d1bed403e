#include "media/libav/timeline.h"

#include <cstdlib>

namespace app {
namespace {

// In AV_TIME_BASE units.
constexpr int64_t kLongestGap = 10 * AV_TIME_BASE;      ///< A shorter one is lost reception.
constexpr int64_t kLongestOverlap = AV_TIME_BASE / 10;  ///< A shorter one is jitter.
constexpr int64_t kLongestSkew = AV_TIME_BASE;  ///< Between the ends of one recording's streams.

}  // namespace

void Timeline::straighten(const AVFormatContext& container, AVPacket& packet) {
  if ((container.iformat->flags & AVFMT_TS_DISCONT) == 0) return;
  if (latest_offset_ == AV_NOPTS_VALUE) {
    latest_offset_ = container.start_time == AV_NOPTS_VALUE ? 0 : -container.start_time;
  }
  streams_.resize(container.nb_streams, {.offset = latest_offset_});
  const AVStream& stream = *container.streams[packet.stream_index];
  const AVMediaType type = stream.codecpar->codec_type;
  Clock& clock = streams_[packet.stream_index];

  if (type != AVMEDIA_TYPE_VIDEO && type != AVMEDIA_TYPE_AUDIO) {
    clock.offset = latest_offset_;  // Its gaps mean nothing.
  } else if (packet.dts != AV_NOPTS_VALUE) {
    const int64_t time = av_rescale_q(packet.dts, stream.time_base, AV_TIME_BASE_Q);
    const int64_t step =
        clock.expected == AV_NOPTS_VALUE ? 0 : time + clock.offset - clock.expected;
    if (step < -kLongestOverlap || step > kLongestGap) {
      // The first stream to reach a joint sets the offset. The others share it, to stay in sync.
      const bool shared = latest_offset_ != clock.offset &&
                          std::abs(time + latest_offset_ - clock.expected) < kLongestSkew;
      if (!shared) latest_offset_ = clock.expected - time;
      clock.offset = latest_offset_;
    }
    clock.expected =
        time + clock.offset + av_rescale_q(packet.duration, stream.time_base, AV_TIME_BASE_Q);
  }

  const int64_t shift = av_rescale_q(clock.offset, AV_TIME_BASE_Q, stream.time_base);
  if (packet.dts != AV_NOPTS_VALUE) packet.dts += shift;
  if (packet.pts != AV_NOPTS_VALUE) packet.pts += shift;
}

}  // namespace app
