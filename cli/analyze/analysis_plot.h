// The picture that `devignette analyze --plot` writes.
#pragma once

#include <string>
#include <vector>

#include "app/plot/canvas.h"
#include "app/plot/chart.h"
#include "media/libav/libav.h"

namespace app::cli {

struct AnalysisPlot {
  std::string headline;
  std::string details;
  std::vector<ChartPoint> falloff;         ///< Evenly spaced, from the centre outward.
  std::vector<ChartPoint> bright_channel;  ///< At any level.
  Frame before;                            ///< Upright, in any format.
  Frame after;
};

/// Returns the bytes of the file.
std::string draw_plot(const AnalysisPlot& plot, PlotFormat format);

}  // namespace app::cli
