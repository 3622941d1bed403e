#include "media/frame_rate.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace app {
namespace {

/// Frames by which one may be late without leaving a gap. Under 1, since times are rounded.
constexpr double kLongestDelay = 0.75;

/// Frames to look ahead: ten minutes or so, which a disk gives in a second or two.
constexpr size_t kMostFrames = 20'000;

/// Frames a second. A stated rate that is higher is usually just the clock's.
constexpr double kHighestRate = 240;

/// The stated rate is taken if it is at most this many times what is needed.
constexpr double kNear = 1.1;

/// The largest term of a rate in MPEG-4 part 2.
constexpr int kLargestTerm = UINT16_MAX;

/// Whether the header shows that the stated rate is the true one.
bool is_known_to_be_steady(const Reader& reader) {
  const AVStream& video = reader.video();
  // Each field may be a packet, so interlaced frames cannot be counted.
  return reader.is_y4m() || video.codecpar->field_order > AV_FIELD_PROGRESSIVE ||
         (video.nb_frames > 0 && av_rescale_q(video.duration, video.time_base,
                                              av_inv_q(reader.frame_rate())) == video.nb_frames);
}

bool fits(const std::vector<double>& times, double rate) {
  int64_t next = 0;
  return std::ranges::all_of(times, [&](double time) {
    const double due = (time - times.front()) * rate;
    const int64_t place = place_for(due, next);
    next = place + 1;
    return place <= due + 1;
  });
}

}  // namespace

int64_t place_for(double due, int64_t next) {
  return std::max<int64_t>(next, std::floor(due + 1 - kLongestDelay));
}

AVRational steady_frame_rate(const Reader& reader) {
  const AVRational stated = reader.frame_rate();
  if (reader.is_series() || !reader.can_seek() || is_known_to_be_steady(reader)) return stated;
  std::vector<double> times;
  Demuxer ahead(reader.input());
  while (const Packet packet = ahead.read_video()) {
    if (packet->pts == AV_NOPTS_VALUE) return stated;
    times.push_back(packet->pts * av_q2d(ahead.video().time_base));
    if (times.size() == kMostFrames) break;
  }
  std::ranges::sort(times);
  if (times.empty() || times.back() == times.front()) return stated;

  const double mean = (times.size() - 1) / (times.back() - times.front());
  double rate = mean;
  while (rate <= kHighestRate && !fits(times, rate)) rate += mean;
  if (rate > kHighestRate) rate = std::max(mean, std::min(av_q2d(stated), kHighestRate));
  const bool keeps_stated = av_q2d(stated) <= kNear * rate && fits(times, av_q2d(stated));
  return keeps_stated ? stated : av_d2q(rate, kLargestTerm);
}

}  // namespace app
