#include <algorithm>

#include "app/failure.h"
#include "app/output_file.h"
#include "app/plot/canvas.h"
#include "core/error.h"
#include "optics/commands.h"

namespace optics {

void draw_pattern(const PatternRequest& request) {
  constexpr int kLeastSpacing = 4;  // In widths of a point, which leaves it room to blur.
  const double across = static_cast<double>(request.width) / request.grid.columns;
  const double down = static_cast<double>(request.height) / request.grid.rows;
  if (std::min(across, down) < kLeastSpacing * request.dot) {
    throw app::UsageError(dv::join("points of ", request.dot,
                                   " pixels are too close on this screen",
                                   "; lower --dot, --columns or --rows"));
  }
  app::Canvas canvas(app::plot_format(request.output), request.width, request.height);
  app::OutputFile file(request.output, "", request.replace);
  canvas.use({0, 0, 0});
  cairo_paint(canvas.pen());
  // Squares of whole pixels all give the same light, whatever the screen's gamma.
  const auto start = [&](int index, double spacing) {
    return static_cast<int>((index + 0.5) * spacing - (request.dot - 1) / 2.0);
  };
  for (int row = 0; row < request.grid.rows; ++row) {
    for (int column = 0; column < request.grid.columns; ++column) {
      cairo_rectangle(canvas.pen(), start(column, across), start(row, down), request.dot,
                      request.dot);
    }
  }
  canvas.use({1, 1, 1});
  cairo_fill(canvas.pen());
  file.write(canvas.finish());
}

}  // namespace optics
