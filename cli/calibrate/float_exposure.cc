#include "cli/calibrate/float_exposure.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <span>
#include <vector>

#include "media/libav/converter.h"
#include "media/picture/frame_notes.h"

namespace app::cli {
namespace {

/// The share of samples that may be brighter than the surface, as hot pixels are.
constexpr double kOutliers = 0.01;

/// Where the brightest part of the surface is put, well clear of white.
constexpr float kWellExposed = 0.5F;

std::vector<std::span<float>> colour_rows(const AVFrame& frame) {
  std::vector<std::span<float>> rows;
  for (int plane = 0; plane < (is_rgb(FrameFormat::of(frame).pixels) ? 3 : 1); ++plane) {
    for (ptrdiff_t y = 0; y < frame.height; ++y) {
      rows.emplace_back(reinterpret_cast<float*>(frame.data[plane] + y * frame.linesize[plane]),
                        frame.width);
    }
  }
  return rows;
}

}  // namespace

void expose_floats(AVFrame& frame, float black) {
  if ((frame.format != AV_PIX_FMT_GRAYF32 && frame.format != AV_PIX_FMT_GBRPF32 &&
       frame.format != AV_PIX_FMT_GBRAPF32) ||
      (transfer_of(frame) != AVCOL_TRC_LINEAR && transfer_of(frame) != AVCOL_TRC_UNSPECIFIED)) {
    return;
  }
  check(av_frame_make_writable(&frame), "cannot copy a frame");
  const auto rows = colour_rows(frame);
  std::vector<float> samples;
  for (const auto row : rows) {
    std::ranges::copy_if(row, std::back_inserter(samples),
                         [](float sample) { return std::isfinite(sample); });
  }
  if (samples.empty()) return;
  const auto bright = samples.begin() + static_cast<ptrdiff_t>(kOutliers * samples.size());
  std::ranges::nth_element(samples, bright, std::greater());
  if (*bright <= std::max(kWellExposed, black)) return;

  const bool clipped = std::count(samples.begin(), bright, *bright) == bright - samples.begin();
  const float scale = (clipped ? 1 : kWellExposed) * (1 - black) / (*bright - black);
  for (const auto row : rows) {
    for (float& sample : row) sample = black + (sample - black) * scale;
  }
}

}  // namespace app::cli
