// Light against the distance from the optical centre.
#pragma once

#include <string>
#include <vector>

#include "app/plot/canvas.h"

namespace app {

/// Enough for a plotted curve to show no corners.
constexpr int kCurveSegments = 200;

/// A plot shows no more loss than the greatest `max_gain` can undo.
constexpr double kDarkestPlotted = 1.0 / 64;

struct ChartPoint {
  double radius;  ///< In half-diagonals.
  double stops;   ///< Finite, and negative where light is lost.
};

struct Series {
  enum class Mark { kLine, kDots };

  std::string label;
  Colour colour;
  Mark mark;
  std::vector<ChartPoint> points;
};

/// Fills `box` with the series, their legend, and axes that hold them all.
void draw_chart(const Canvas& canvas, const Box& box, const std::vector<Series>& series);

}  // namespace app
