#include <gtest/gtest.h>

#include <cmath>

#include "core/thumbnail/reducer.h"
#include "tests/core/support/picture.h"

namespace dv::test {
namespace {

TEST(Thumbnail, EachPixelIsTheLightInTheMiddleOfItsBlock) {
  for (PictureSpec spec : every_format()) {
    for (const int width : {301, 643, 965, 1283, 1920, 3847}) {
      spec.transfer = DEVIGNETTE_TRANSFER_LINEAR;
      Picture picture(spec.sized(width, 26));
      const bool grey = spec.layout == DEVIGNETTE_LAYOUT_GRAY;
      const auto scene = [&](double x) {
        const auto wave = [&](double phase) {
          return 0.5 + 0.2 * std::sin(20 * x / width + (grey ? 0 : phase));
        };
        return Rgb{wave(0), wave(1), wave(2)};
      };
      picture.paint([&](int x, int) { return scene(x); });
      Reducer reducer;
      reducer.gather(picture.format, picture.frame);
      const Thumbnail& thumbnail = reducer.develop();
      const int columns = thumbnail.geometry.width;
      const int block = width / columns;
      for (int x = 0; x < columns; ++x) {
        const Rgb expected = scene((width - 1) / 2.0 + (x - (columns - 1) / 2.0) * block);
        for (int c = 0; c < 3; ++c) {
          ASSERT_NEAR(thumbnail.rgb[c][x], expected[c], 0.009 + 4.5 / width)
              << spec.describe() << " " << width << " " << x;
        }
      }
    }
  }
}

TEST(Thumbnail, OneWhitePixelMarksItsBlockAsClipped) {
  // Blocks of an odd and an even size, the second after margins of 0, 1 and 2.
  for (const auto& [width, block] : {std::pair(960, 3), {1920, 6}, {1922, 6}, {1924, 6}}) {
    for (const int depth : {8, 10}) {
      for (int pixel = 0; pixel < block * block; ++pixel) {
        Picture picture({.depth = depth, .width = width, .height = 2 * block});
        picture.fill({0.3, 0.3, 0.3});
        const int x = width % block / 2 + 319 * block + pixel % block;
        picture.set_code(0, x, pixel / block, 235 << (depth - 8));
        Reducer reducer;
        reducer.gather(picture.format, picture.frame);
        const Thumbnail& thumbnail = reducer.develop();
        for (int i = 0; i < thumbnail.size(); ++i) {
          ASSERT_EQ(thumbnail.clipped[i], i == 319)
              << width << " wide, pixel " << pixel << ", block " << i;
        }
      }
    }
  }
}

}  // namespace
}  // namespace dv::test
