#include <gtest/gtest.h>

#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

/// The paper's own lens, for a focal length of 300 pixels in 320.
double cosine_law(const Picture& picture, int x, int y) {
  const double tangent = radius(picture, x, y) * std::hypot(320, 180) / 2 / 300;
  return 1 / std::pow(1 + tangent * tangent, 2);
}

/// A scene that meets the prior: tiles of random colour, with some channel at the peak.
Picture tiles(const PictureSpec& spec, double peak) {
  Picture picture(spec);
  picture.paint([&](int x, int y) {
    const int tile = x * 80 / spec.width + y * 45 / spec.height * 80;
    Rgb colour{0.2 + tile * 37 % 11 / 20.0, 0.2 + tile * 17 % 13 / 25.0, 0.5};
    colour[tile % 3] = 1;
    if (spec.layout == DEVIGNETTE_LAYOUT_GRAY) colour.fill(tile % 3 == 0 ? 0.5 : 1);
    for (double& channel : colour) {
      channel = std::pow(peak * channel * cosine_law(picture, x, y), 1 / 2.4);
    }
    return colour;
  });
  picture.frame.transfer = DEVIGNETTE_TRANSFER_BT1886;
  return picture;
}

TEST(Rbc, TheFirstFrameIsCorrected) {
  const Picture in = tiles({.layout = DEVIGNETTE_LAYOUT_RGB, .depth = 16}, 0.95);
  const Picture out = Handle("estimator=rbc").process(in);
  for (const auto& [x, y] : {std::pair(4, 4), {60, 90}, {160, 20}}) {
    EXPECT_NEAR(std::log2(gain_between(in, out, x, y) * cosine_law(in, x, y)), 0, 0.1);
  }
}

TEST(Rbc, EveryFormatAndSizeShowsTheSameLens) {
  const double expected = Handle("estimator=rbc").show(tiles({DEVIGNETTE_LAYOUT_RGB, 16}, 0.9), 0);
  ASSERT_GT(expected, 0.7);
  for (const PictureSpec& spec : every_format()) {
    EXPECT_NEAR(Handle("estimator=rbc").show(tiles(spec.sized(640, 360), 0.9), 0), expected, 0.12)
        << spec.describe();
  }
  EXPECT_NEAR(Handle("estimator=rbc").show(tiles(PictureSpec().sized(3840, 2160), 0.9), 0),
              expected, 0.12);
}

TEST(Rbc, AFewHotPixelsAreOutliers) {
  Picture field({DEVIGNETTE_LAYOUT_YUV444, 10});
  paint_flat_field(field, 0.9, -0.5);
  const double clean = Handle("estimator=rbc").show(field, 0);
  for (int x = 0; x < 100; x += 2) field.set_code(0, x, x / 2, 940);
  EXPECT_NEAR(Handle("estimator=rbc").show(field, 0), clean, 0.02);
}

TEST(Rbc, PicturesWithNothingToMeasureAreLeftAlone) {
  Picture speck(PictureSpec().sized(2, 2));
  speck.fill({0.5, 0.5, 0.5});
  for (const Picture& picture : {Picture({}), speck}) {
    Handle filter("estimator=rbc");
    EXPECT_TRUE(filter.process(picture) == picture);
    EXPECT_EQ(filter.estimate().confidence, 0);
  }
}

}  // namespace
}  // namespace dv::test
