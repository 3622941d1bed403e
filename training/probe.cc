// Lets the training scripts see a picture exactly as the estimator will.
#include <algorithm>

#include "core/estimate/fused/single_frame/ring_features.h"
#include "core/thumbnail/reducer.h"

/// Reads planes of 16-bit BT.1886 R, G and B. `columns` receives the members of CellObservations in
/// their order, and `rings` the RingFeatures. Returns the picture's radius. One thread at a time.
extern "C" DEVIGNETTE_API float observe(uint16_t* rgb, int width, int height, double center_x,
                                        double center_y, float* columns, float* rings) {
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
  const dv::Thumbnail& thumbnail = reducer.develop();

  const dv::Axis axis{center_x, center_y};
  const dv::PictureArea area = dv::find_picture_area(thumbnail, axis, {});
  cells.gather(meter.measure(thumbnail, axis, area));
  const auto write = [](const auto& array, float*& to) {
    to = std::copy_n(array.data(), array.size(), to);
  };
  write(cells.features, columns);
  write(cells.value, columns);
  write(cells.support, columns);
  for (const auto& design : cells.design) write(design, columns);
  write(dv::corrected_rings(cells), rings);
  return area.radius;
}
