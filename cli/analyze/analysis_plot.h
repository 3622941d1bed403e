// The picture that `devignette analyze --plot` writes.
#pragma once

#include <string>
#include <vector>

#include "media/libav.h"
#include "plot/canvas.h"
#include "plot/chart.h"

namespace cli {

struct Sheet {
  std::string headline;
  std::string details;
  std::vector<ChartPoint> falloff;         ///< Evenly spaced, from the centre outward.
  std::vector<ChartPoint> bright_channel;  ///< At any level.
  Frame before;                            ///< Upright, in any format.
  Frame after;
};

/// Returns the bytes of the file.
std::string draw_sheet(const Sheet& sheet, PlotFormat format);

}  // namespace cli
