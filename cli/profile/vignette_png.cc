#include <png.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "app/console.h"
#include "app/failure.h"
#include "cli/profile/writers.h"

namespace app::cli {

std::string vignette_png(const Source& source, PictureSize size) {
  if (source.info().has_channels != 0)
    warn("a vignette map is grey, so colour shading is left out");
  const auto for_each_pixel = [&](auto take) {
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        take(std::max(source.at(DEVIGNETTE_GREY, (x + 0.5) / size.width, (y + 0.5) / size.height),
                      0.0));
      }
    }
  };
  double largest = 0;
  for_each_pixel([&](double light) { largest = std::max(largest, light); });
  if (largest == 0) throw Failure(source.name() + ": passes no light, so has no vignette map");
  std::vector<uint16_t> pixels;
  pixels.reserve(static_cast<size_t>(size.width) * size.height);
  for_each_pixel(
      [&](double light) { pixels.push_back(std::lround(light / largest * UINT16_MAX)); });

  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = size.width;
  image.height = size.height;
  image.format = PNG_FORMAT_LINEAR_Y;
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string bytes(length, '\0');
  if (png_image_write_to_memory(&image, bytes.data(), &length, 0, pixels.data(), 0, nullptr) == 0) {
    throw Failure(std::string("cannot make the PNG: ") + image.message);
  }
  bytes.resize(length);
  return bytes;
}

}  // namespace app::cli
