#include "cli/analyze/clip_statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "media/libav/converter.h"

namespace app::cli {
namespace {

/// Frames held at once. Even, so that thinning them leaves an even spacing.
constexpr size_t kMostSamples = 6;

/// Linear light. A darker ring holds only noise, or a black bar.
constexpr double kNearBlack = 0.002;

int brightness(const AVFrame& frame, Converter& converter) {
  constexpr int kSide = 64;  // Pixels. Only their sum matters.
  FrameFormat format = FrameFormat::of(frame).with(AV_PIX_FMT_GRAY8);
  format.width = format.height = kSide;
  const Frame small = converter.convert(share(frame), format);
  int sum = 0;
  for (int y = 0; y < kSide; ++y) {
    const uint8_t* row = small->data[0] + y * small->linesize[0];
    sum = std::accumulate(row, row + kSide, sum);
  }
  return sum;
}

}  // namespace

void ClipStatistics::add(const devignette_bright_channel& channel) {
  reach_ = channel.reach;
  for (int ring = 0; ring < DEVIGNETTE_RINGS; ++ring) {
    if (std::isnan(channel.peak[ring]) || channel.peak[ring] < kNearBlack) continue;
    stops_[ring] += std::log2(channel.peak[ring]);
    ++counts_[ring];
  }
}

void ClipStatistics::add(Sample sample) {
  if (frames_++ % pitch_ != 0) return;
  if (samples_.size() == kMostSamples) {
    for (size_t i = 1; i < kMostSamples / 2; ++i) samples_[i] = std::move(samples_[2 * i]);
    samples_.resize(kMostSamples / 2);
    pitch_ *= 2;
  }
  samples_.push_back(std::move(sample));
}

std::vector<ChartPoint> ClipStatistics::bright_channel() const {
  std::vector<ChartPoint> points;
  for (int ring = 0; ring < DEVIGNETTE_RINGS; ++ring) {
    if (counts_[ring] == 0) continue;
    points.push_back({reach_ * (ring + 0.5) / int{DEVIGNETTE_RINGS}, stops_[ring] / counts_[ring]});
  }
  return points;
}

const ClipStatistics::Sample& ClipStatistics::typical_frame() const {
  Converter converter;
  std::vector<std::pair<int, size_t>> ranking;
  ranking.reserve(samples_.size());
  for (size_t i = 0; i < samples_.size(); ++i) {
    ranking.emplace_back(brightness(*samples_[i].frame, converter), i);
  }
  std::ranges::sort(ranking);
  return samples_.at(ranking.at(ranking.size() / 2).second);
}

}  // namespace app::cli
