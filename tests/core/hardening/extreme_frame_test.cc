// Frames at and past the limits: in their samples, and in their size.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cfloat>
#include <cmath>

#include "core/error.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

constexpr float kWildValues[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX};

Picture float_wall() {
  Picture wall(
      {.layout = DEVIGNETTE_LAYOUT_GBR, .depth = 32, .transfer = DEVIGNETTE_TRANSFER_BT1886});
  paint_flat_field(wall, 0.5, -0.5);
  return wall;
}

bool is_speck(int x, int y) { return x % 37 == 5 && y % 23 == 7; }

Picture speckled(const Picture& clean, float value) {
  Picture picture(clean);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      if (is_speck(x, y)) picture.set_code((x + y) % 3, x, y, value);
    }
  }
  return picture;
}

TEST(WildFloats, DoNotMoveTheEstimate) {
  const Picture wall = float_wall();
  for (const char* estimator : {"estimator=fused", "estimator=rbc"}) {
    const double expected = Handle(estimator).show(wall, 0);
    ASSERT_GT(expected, 0.5) << estimator;
    for (const float value : kWildValues) {
      Handle filter(estimator);
      EXPECT_NEAR(filter.show(speckled(wall, value), 0), expected, 0.05) << estimator << value;
      devignette_bright_channel channel;
      devignette_get_bright_channel(filter.get(), &channel);
      for (const double peak : channel.peak) EXPECT_FALSE(peak > 0.51) << estimator << value;
    }
  }
}

TEST(WildFloats, WholeFramesOfThemLeaveNoTrace) {
  const Picture wall = float_wall();
  Picture wild(wall);
  for (const char* estimator : {"estimator=fused", "estimator=rbc"}) {
    Handle filter(estimator);
    double time = 0;
    const double learnt = filter.show(wall, time);
    for (const float value : kWildValues) {
      wild.fill({value, value, value});
      EXPECT_NEAR(filter.show(wild, time += 0.2), learnt, 0.05) << estimator << value;
    }
    filter.show(wall, time + 0.2);
    filter.finish();
    EXPECT_NEAR(filter.estimate().corner_loss, learnt, 0.05) << estimator;
    EXPECT_TRUE(std::isfinite(filter.estimate().confidence)) << estimator;
  }
}

TEST(WildFloats, DoNotMoveACalibration) {
  const Picture wall = float_wall();
  for (const float value : kWildValues) {
    Handle filter("model=none");
    ASSERT_EQ(devignette_calibrate(filter.get(), 0, 0, nullptr), DEVIGNETTE_OK);
    filter.show(speckled(wall, value), 0);
    filter.finish();
    devignette_calibration result;
    devignette_get_calibration(filter.get(), &result);
    EXPECT_NEAR(result.corner_loss, 1, 0.02) << value << ": " << result.message;
  }
}

TEST(WildFloats, DoNotSpreadToOtherPixels) {
  const Picture wall = float_wall();
  for (const char* options : {"highlights=clip", "highlights=soft", "transfer=pq"}) {
    Handle filter(join("model=poly:k1=-0.5:", options));
    const Picture expected = filter.process(wall);
    for (const float value : kWildValues) {
      const Picture out = filter.process(speckled(wall, value));
      for (int i = 0; i < wall.width() * wall.height(); ++i) {
        const auto [y, x] = std::div(i, wall.width());
        ASSERT_TRUE(is_speck(x, y) || out.rgb(x, y) == expected.rgb(x, y)) << options << value;
      }
    }
  }
}

TEST(Size, TheLongestSideIsAnalysedAndCorrectedToItsEnd) {
  for (const auto& [width, height] : {std::pair(16384, 2), {2, 16384}}) {
    Picture in(PictureSpec().sized(width, height));
    in.fill({0.5, 0.5, 0.5});
    EXPECT_TRUE(Handle().process(in) == in);
    const Picture out = Handle("model=poly:k1=-0.5").process(in);
    EXPECT_NEAR(gain_between(in, out, width - 1, height - 1), 2, 0.05);
  }
}

TEST(Size, OnePixelMoreIsRefusedAndTheStreamCarriesOn) {
  Handle filter;
  for (const auto& [width, height] : {std::pair(16385, 2), {2, 16385}}) {
    Picture picture({});
    picture.frame.width = width;
    picture.frame.height = height;
    EXPECT_THAT([&] { filter.process(picture); },
                testing::ThrowsMessage<std::runtime_error>(
                    join("a frame of ", width, "x", height,
                         " is not supported; each side takes 1 to 16384 pixels")));
  }
  EXPECT_GT(filter.show(float_wall(), 0), 0.5);
}

}  // namespace
}  // namespace dv::test
