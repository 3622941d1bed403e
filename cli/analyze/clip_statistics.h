#pragma once

#include <devignette/devignette.h>

#include <array>
#include <cstdint>
#include <vector>

#include "app/plot/chart.h"
#include "media/libav/libav.h"
#include "media/libav/orientation.h"

namespace app::cli {

/// What a plot shows of a whole video, gathered in bounded memory.
class ClipStatistics {
 public:
  struct Sample {
    Frame frame;
    Orientation orientation;
  };

  /// Call once for each analysis.
  void add(const devignette_bright_channel& channel);
  /// Call with every frame.
  void add(Sample sample);

  /// The mean radial bright channel, in stops from white.
  std::vector<ChartPoint> bright_channel() const;

  /// A frame of middling brightness, so neither a fade nor a flash.
  const Sample& typical_frame() const;

 private:
  std::array<double, DEVIGNETTE_RINGS> stops_{};  ///< Sums.
  std::array<int64_t, DEVIGNETTE_RINGS> counts_{};
  double reach_ = 1;

  std::vector<Sample> samples_;  ///< Every `pitch_`th frame.
  int64_t pitch_ = 1;
  int64_t frames_ = 0;
};

}  // namespace app::cli
