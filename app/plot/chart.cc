#include "app/plot/chart.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

namespace app {
namespace {

/// Pixels around the plotting area, for the legend, the figures and the axes' names.
constexpr double kLeftMargin = 72;
constexpr double kTopMargin = 28;
constexpr double kBottomMargin = 56;

constexpr double kLineWidth = 3;
constexpr double kDotRadius = 4;
constexpr Colour kGrid{0.89, 0.90, 0.92};

/// More grid lines than this crowd the chart.
constexpr int kMostSteps = 8;

/// An axis with a tick at each multiple of `step`, from `first` to `last` times it.
struct Scale {
  Scale(double least, double most) : low(least), high(most), step(0.1) {
    for (int i = 0; (high - low) / step > kMostSteps; ++i) step *= i % 3 == 1 ? 2.5 : 2;
    first = static_cast<int>(std::ceil(low / step));
    last = static_cast<int>(std::floor(high / step));
  }

  double share(double value) const { return (value - low) / (high - low); }

  std::string label(int tick) const {
    std::ostringstream text;
    text << (tick < 0 ? "\u2212" : "") << std::abs(tick) * step;
    return text.str();
  }

  double low, high, step;
  int first, last;
};

struct Axes {
  double x(double radius) const { return area.x + across.share(radius) * area.width; }
  double y(double stops) const { return area.bottom() - up.share(stops) * area.height; }

  Box area;
  Scale across;
  Scale up;
};

Axes fit_axes(const Box& box, const std::vector<Series>& series) {
  // At least a stop is shown, so that a lens that needs nothing looks like it.
  double lowest = -1;
  double highest = 0;
  double farthest = 1;
  for (const Series& one : series) {
    for (const auto [radius, stops] : one.points) {
      lowest = std::min(lowest, stops);
      highest = std::max(highest, stops);
      farthest = std::max(farthest, radius);
    }
  }
  const double air = (highest - lowest) / 16;
  return {{box.x + kLeftMargin, box.y + kTopMargin, box.width - kLeftMargin,
           box.height - kTopMargin - kBottomMargin},
          {0, farthest},
          {lowest - air, highest + air}};
}

void rule(const Canvas& canvas, const Box& line, const Colour& colour) {
  canvas.use(colour);
  cairo_rectangle(canvas.pen(), std::round(line.x), std::round(line.y), line.width, line.height);
  cairo_fill(canvas.pen());
}

void draw_axes(const Canvas& canvas, const Axes& axes) {
  const auto& [area, across, up] = axes;
  for (int tick = across.first; tick <= across.last; ++tick) {
    const double x = axes.x(tick * across.step);
    rule(canvas, {x, area.y, 1, area.height}, kGrid);
    canvas.write(across.label(tick), x, area.bottom() + 22, {14, kMutedInk, 0.5});
  }
  for (int tick = up.first; tick <= up.last; ++tick) {
    const double y = axes.y(tick * up.step);
    rule(canvas, {area.x, y, area.width, 1}, tick == 0 ? kMutedInk : kGrid);
    canvas.write(up.label(tick), area.x - 10, y + 5, {14, kMutedInk, 1});
  }
  rule(canvas, {area.x, area.bottom(), area.width, 1}, kGrid);
  canvas.write("Distance from the optical centre (1 is half the diagonal)", area.x + area.width / 2,
               area.bottom() + kBottomMargin - 4, {.anchor = 0.5});
  canvas.write("Light (stops)", area.x - kLeftMargin + 14, area.y + area.height / 2,
               {.anchor = 0.5, .upward = true});
}

/// Adds a point to the path that `paint` draws.
void trace(const Canvas& canvas, const Series& series, double x, double y) {
  if (series.mark == Series::Mark::kLine) return cairo_line_to(canvas.pen(), x, y);
  cairo_new_sub_path(canvas.pen());
  cairo_arc(canvas.pen(), x, y, kDotRadius, 0, 2 * std::numbers::pi);
}

void paint(const Canvas& canvas, const Series& series) {
  canvas.use(series.colour);
  cairo_set_line_width(canvas.pen(), kLineWidth);
  cairo_set_line_cap(canvas.pen(), CAIRO_LINE_CAP_ROUND);
  series.mark == Series::Mark::kLine ? cairo_stroke(canvas.pen()) : cairo_fill(canvas.pen());
}

}  // namespace

void draw_chart(const Canvas& canvas, const Box& box, const std::vector<Series>& series) {
  const Axes axes = fit_axes(box, series);
  draw_axes(canvas, axes);
  double legend_x = axes.area.x + kDotRadius;
  for (const Series& one : series) {
    if (one.points.empty()) continue;
    for (const auto [radius, stops] : one.points) trace(canvas, one, axes.x(radius), axes.y(stops));
    paint(canvas, one);

    for (const double offset : {0, 12, 24}) trace(canvas, one, legend_x + offset, box.y + 11);
    paint(canvas, one);
    legend_x += 68 + canvas.write(one.label, legend_x + 36, box.y + 16, {});
  }
}

}  // namespace app
