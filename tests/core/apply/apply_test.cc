// What each option does to the picture.
#include <gtest/gtest.h>

#include <numbers>

#include "core/error.h"
#include "core/kernel/reference.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

/// Dark enough for any gain, and deep enough to measure it by.
Picture grey_card(int width = 320, int height = 180) {
  Picture card({.layout = DEVIGNETTE_LAYOUT_YUV444, .depth = 16, .width = width, .height = height});
  card.fill({0.25, 0.25, 0.25});
  return card;
}

double gain_at(const char* options, int x, int y, const Picture& card = grey_card()) {
  return gain_between(card, Handle(options).process(card), x, y);
}

TEST(Apply, NaturalFalloffIsCosineToTheFourth) {
  const double edge = std::atan(std::tan(40 * std::numbers::pi / 180) * 159.5 / 160);
  EXPECT_NEAR(gain_at("model=natural:fov=80", 0, 90), std::pow(std::cos(edge), -4), 0.003);
  EXPECT_NEAR(gain_at("model=natural:fov=80:angle_scale=0.5", 0, 90),
              std::pow(std::cos(edge / 2), -4), 0.003);
  EXPECT_NEAR(gain_at("model=natural:focal_length=24:sensor_width=24", 0, 90),
              std::pow(1 + std::pow(159.5 / 320, 2), 2), 0.003);
}

TEST(Apply, StrengthIsAnExponentAndExposureAFactor) {
  const double full = gain_at("model=poly:k1=-0.5", 10, 10);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.5:strength=0.5", 10, 10), std::sqrt(full), 0.003);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.5:exposure=-1", 10, 10), full / 2, 0.003);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.5:direction=add", 10, 10), 1 / full, 0.003);
  EXPECT_NEAR(gain_at("model=none:exposure=1", 160, 90), 2, 0.003);
}

TEST(Apply, NoGainLeavesEveryByte) {
  Picture in({});
  for (int x = 0; x < 256; ++x) in.set_code(x % 3, x, 0, x);
  for (const char* options :
       {"model=none", "model=poly", "model=poly:k1=-0.5:strength=0:transfer=pq"}) {
    Handle filter(options);
    EXPECT_TRUE(filter.process(in) == in) << options;
    EXPECT_TRUE(devignette_is_identity(filter.get())) << options;
  }
}

TEST(Apply, TheSameLightComesOutWhateverItsCoding) {
  for (const auto& [tag, curve] : {std::pair(DEVIGNETTE_TRANSFER_BT1886, DV_BT1886),
                                   {DEVIGNETTE_TRANSFER_SRGB, DV_SRGB},
                                   {DEVIGNETTE_TRANSFER_GAMMA22, DV_GAMMA22},
                                   {DEVIGNETTE_TRANSFER_LINEAR, DV_LINEAR},
                                   {DEVIGNETTE_TRANSFER_PQ, DV_PQ},
                                   {DEVIGNETTE_TRANSFER_HLG, DV_HLG}}) {
    Picture in({.layout = DEVIGNETTE_LAYOUT_YUV444, .depth = 16, .transfer = tag});
    const Rgb light{0.3, 0.1, 0.03};
    in.fill({reference::dv_from_linear(light[0], curve), reference::dv_from_linear(light[1], curve),
             reference::dv_from_linear(light[2], curve)});
    const Rgb out = Handle("model=poly:k1=-0.5").process(in).rgb(4, 4);
    const double gain = 1 / (1 - 0.5 * std::pow(radius(in, 4, 4), 2));
    for (int c = 0; c < 3; ++c) {
      EXPECT_NEAR(reference::dv_to_linear(out[c], curve) / light[c], gain, 0.005 * gain) << tag;
    }
  }
}

TEST(Apply, UntaggedFramesTakeTheUsualCurveForTheirKind) {
  for (const auto& [spec, curve] : {std::pair(PictureSpec{DEVIGNETTE_LAYOUT_NV12, 8}, "bt1886"),
                                    {PictureSpec{DEVIGNETTE_LAYOUT_BGR, 8}, "srgb"},
                                    {PictureSpec{DEVIGNETTE_LAYOUT_GBR, 32}, "linear"}}) {
    Picture in(spec);
    in.fill({0.1, 0.2, 0.3});
    EXPECT_TRUE(Handle("model=poly:k1=-0.5").process(in) ==
                Handle(join("model=poly:k1=-0.5:transfer=", curve)).process(in));
  }
}

TEST(Apply, TheFarCornerOfAnOffCentreLensIsCorrectedLikeAnyOther) {
  const double r = radius(grey_card(), 319, 179, 0.05, 0.1);
  ASSERT_GT(r, 1.8);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.2:center_x=0.05:center_y=0.1", 319, 179),
              1 / (1 - 0.2 * r * r), 0.005);
}

TEST(Apply, APolynomialThatReachesZeroLevelsOffWithoutARing) {
  const Picture card = grey_card();
  for (const char* curve : {"k1=-3", "k1=-4:k2=4", "k1=-5:k3=6"}) {
    const Picture out = Handle(join("model=poly:dither=off:", curve)).process(card);
    double inner = 1;
    for (int x = 160; x < 320; ++x) {
      const double gain = gain_between(card, out, x, x * 9 / 16);
      ASSERT_GT(gain, inner - 0.002) << curve << " at " << x;
      inner = gain;
    }
    EXPECT_NEAR(inner, 8, 0.01) << curve;
  }
}

TEST(Apply, FalloffIsRoundOnTheDisplay) {
  Picture card = grey_card(161, 181);
  card.frame.pixel_aspect = 2;
  const double below = gain_at("model=poly:k1=-0.7", 80, 170, card);
  EXPECT_GT(below, 1.1);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.7", 120, 90, card), below, 0.002);
  EXPECT_NEAR(gain_at("model=poly:k1=-0.7:squeeze=2", 160, 90, card), below, 0.002);
}

TEST(Apply, SoftHighlightsKeepGradationAndHue) {
  Picture in(
      {.layout = DEVIGNETTE_LAYOUT_RGB, .depth = 16, .transfer = DEVIGNETTE_TRANSFER_LINEAR});
  in.paint([](int x, int) {
    const double red = 0.7 + 0.2 * x / 319;
    return Rgb{red, red * 0.75, red * 0.5};
  });
  const Picture out = Handle("model=none:exposure=1:highlights=soft").process(in);
  EXPECT_GT(out.rgb(319, 0)[0] - out.rgb(0, 0)[0], 0.05);
  for (int x = 1; x < 320; ++x) {
    const auto [r, g, b] = out.rgb(x, 0);
    ASSERT_GT(r, out.rgb(x - 1, 0)[0]);
    ASSERT_LT(r, 1);
    ASSERT_NEAR(g / r, 0.75, 1e-3);
    ASSERT_NEAR(b / r, 0.5, 1e-3);
  }
}

TEST(Apply, ClippedHighlightsStayLegalAndGrowNoMoreSaturated) {
  for (const auto& [depth, exposure] : {std::pair(8, 2), {8, 4}, {10, 2}, {12, 2}}) {
    Picture in({.depth = depth});
    in.fill({0.7, 0.85, 0.95});
    const Picture out = Handle(join("model=none:exposure=", exposure)).process(in);
    EXPECT_EQ(out.code(0, 0, 0), 235 << (depth - 8));
    for (int c = 1; c < 3; ++c) {
      const double neutral = in.format.chroma.zero;
      constexpr double kLumaGain = 1 / 0.825;
      EXPECT_LE(std::abs(out.code(c, 0, 0) - neutral),
                1.03 * kLumaGain * std::abs(in.code(c, 0, 0) - neutral) + 1);
    }
  }
}

TEST(Apply, SuperWhiteAndSubBlackSurvive) {
  for (const char* transfer : {"bt1886", "srgb"}) {
    Picture in({});
    in.set_code(0, 0, 0, 250);
    in.set_code(0, 1, 0, 4);
    const Picture out = Handle(join("model=poly:k1=-0.5:transfer=", transfer)).process(in);
    EXPECT_EQ(out.code(0, 0, 0), 250);
    EXPECT_EQ(out.code(0, 1, 0), 4);
  }
}

TEST(Apply, TheSpareLumaOfAnOddPackedRowHasNoEffect) {
  Picture in({.layout = DEVIGNETTE_LAYOUT_YUYV, .width = 17});
  in.fill({1, 0.9, 0.8});
  Picture other(in);
  other.set_code(0, 17, 0, 255);
  EXPECT_TRUE(Handle("model=poly:k1=-0.5").process(in) ==
              Handle("model=poly:k1=-0.5").process(other));
}

TEST(Apply, FloatsAreNotClipped) {
  Picture in({DEVIGNETTE_LAYOUT_GBR, 32});
  in.fill({0.8, 3, 0});
  const Rgb out = Handle("model=none:exposure=1").process(in).rgb(5, 5);
  EXPECT_NEAR(out[0], 1.6, 1e-5);
  EXPECT_NEAR(out[1], 6, 1e-5);
}

TEST(Apply, InterlacedChromaStaysWithItsField) {
  Picture woven({.depth = 10, .height = 8});
  Picture alone(woven);
  const Rgb colours[2] = {{0.5, 0.1, 0.1}, {0.6, 0.7, 0.8}};
  for (int i = 0; i < 320 * 8; ++i) {
    const int y = i / 320;
    woven.set_code(0, i % 320, y, woven.encode(colours[y % 2])[0]);
    for (int c = 1; c < 3; ++c) woven.set_code(c, i % 320, y, woven.encode(colours[y / 2 % 2])[c]);
  }
  woven.frame.flags = DEVIGNETTE_FRAME_INTERLACED;
  Handle filter("model=none:exposure=1:transfer=hlg:dither=off");
  const Picture out = filter.process(woven);
  for (int field = 0; field < 2; ++field) {
    alone.fill(colours[field]);
    const Picture expected = filter.process(alone);
    EXPECT_EQ(out.code(0, 0, 2 + field), expected.code(0, 0, 0));
    EXPECT_EQ(out.code(2, 0, 2 * field), expected.code(2, 0, 0));
  }
}

TEST(Apply, SplitShowsBeforeOnTheLeftAndAfterOnTheRight) {
  Picture in({.width = 300});
  in.fill({0.3, 0.4, 0.5});
  const Picture after = Handle("model=poly:k1=-0.5").process(in);
  const Picture split = Handle("model=poly:k1=-0.5:view=split").process(in);
  for (int i = 0; i < 300 * 180; ++i) {
    ASSERT_EQ(split.rgb(i % 300, i / 300), (i % 300 < 150 ? in : after).rgb(i % 300, i / 300));
  }
}

TEST(Apply, TheGainViewIsMidGreyPlusASixthForEachStop) {
  Picture in({.depth = 10});
  in.fill({1, 0, 0});
  const Picture out = Handle("model=poly:k1=-0.75:view=gain").process(in);
  for (const double channel : out.rgb(160, 90)) EXPECT_NEAR(channel, 0.5, 0.002);
  for (const double channel : out.rgb(0, 0)) EXPECT_NEAR(channel, 0.5 + 2.0 / 6, 0.008);
}

TEST(Apply, CarriesOnWhenSizeFormatAndTagsChange) {
  Handle filter("model=natural:fov=70");
  int width = 40;
  for (PictureSpec spec : every_format()) {
    spec.transfer = width % 2 == 0 ? DEVIGNETTE_TRANSFER_PQ : DEVIGNETTE_TRANSFER_BT1886;
    Picture in(spec.sized(width += 3, 90));
    in.fill({0.3, 0.2, 0.1});
    ASSERT_TRUE(filter.process(in) == Handle("model=natural:fov=70").process(in))
        << spec.describe();
  }
}

}  // namespace
}  // namespace dv::test
