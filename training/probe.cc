// Lets the training script see a picture exactly as the estimator will.
#include <algorithm>

#include "estimate/fused/single_frame/clues.h"
#include "thumbnail/reducer.h"

/// Reads 16-bit BT.1886 RGB. Writes, for each of CellGrid::kCells cells in turn within each column:
/// the traits, then each kind's value, its support and its three designs. Returns the picture's
/// radius. One thread at a time.
extern "C" DEVIGNETTE_API float gather_clues(uint16_t* rgb, int width, int height, double center_x,
                                             double center_y, float* columns) {
  static dv::Reducer reducer;
  static dv::CellMeter meter;
  static dv::Clues clues;

  devignette_frame frame{};
  frame.layout = DEVIGNETTE_LAYOUT_RGB;
  frame.depth = 16;
  frame.width = width;
  frame.height = height;
  frame.planes[0] = rgb;
  frame.strides[0] = 6L * width;
  reducer.gather(dv::Format(frame, dv::Transfer::kBt1886), frame);
  const dv::Thumbnail& thumbnail = reducer.develop();

  const dv::Axis axis{center_x, center_y};
  const dv::PictureArea area = dv::find_picture_area(thumbnail, axis, {});
  clues.gather(meter.measure(thumbnail, axis, area));
  const auto write = [&](const auto& array) {
    columns = std::copy_n(array.data(), array.size(), columns);
  };
  write(clues.traits);
  write(clues.value);
  write(clues.support);
  std::ranges::for_each(clues.design, write);
  return area.radius;
}
