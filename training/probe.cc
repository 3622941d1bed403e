// Lets the training scripts see a picture exactly as the estimator will.
#include <algorithm>

#include "core/estimate/fused/single_frame/cell_observations.h"
#include "core/thumbnail/reducer.h"

/// Reads planes of 16-bit BT.1886 R, G and B, in which `circle` is the radius of an image circle,
/// or 0. `columns` receives the members of CellObservations in their order, and `guess` the amounts
/// that were divided out. One thread at a time.
extern "C" DEVIGNETTE_API void observe(uint16_t* rgb, int width, int height, double center_x,
                                       double center_y, double circle, float* columns,
                                       float* guess) {
  static dv::Reducer reducer;
  static dv::CellMeter meter;
  static dv::CellObservations cells;

  devignette_frame frame{};
  frame.layout = DEVIGNETTE_LAYOUT_GBR;
  frame.depth = 16;
  frame.width = width;
  frame.height = height;
  for (int plane = 0; plane < 3; ++plane) {
    frame.planes[plane] = rgb + (plane + 1) % 3 * width * height;
    frame.strides[plane] = 2L * width;
  }
  reducer.gather(dv::Format(frame, dv::Transfer::kBt1886), frame);

  dv::PictureArea area;
  area.round = circle > 0;
  if (area.round) area.radius = static_cast<float>(circle);
  const dv::CellGrid& grid = meter.measure(reducer.develop(), {center_x, center_y}, area);
  cells.gather(grid);
  const auto write = [](const auto& array, float*& to) {
    to = std::copy_n(array.data(), array.size(), to);
  };
  write(cells.features, columns);
  for (const auto& value : cells.value) write(value, columns);
  write(cells.support, columns);
  for (const auto& design : cells.design) write(design, columns);
  write(cells.radius, columns);
  write(grid.guess, guess);
}
