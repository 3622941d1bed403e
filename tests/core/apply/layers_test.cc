// What a gain table holds beyond one radial curve: colour, a grid, and the creative vignette.
#include <gtest/gtest.h>

#include <cmath>

#include "core/apply/corrector.h"
#include "core/error.h"
#include "core/kernel/reference.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

Picture corrected(const Picture& in, const Falloff& falloff, const Options& options = {}) {
  Picture out(in);
  Corrector corrector;
  corrector.configure(in.format, {falloff, falloff}, options);
  corrector.apply(out.frame, out.frame, 0, 1);
  return out;
}

constexpr Rgb kCornerLight = {0.40, 0.50, 0.55};

double tinted_light(int channel, double r) { return 1 - (1 - kCornerLight[channel]) * r * r; }

Falloff tinted_lens() {
  const auto curve = [](int channel) {
    return Falloff({}, 1.1F, [channel](double r) { return tinted_light(channel, r); });
  };
  Falloff falloff = curve(1);
  falloff.channels = {{curve(0).curve, curve(1).curve, curve(2).curve}};
  return falloff;
}

TEST(Apply, EachChannelGetsItsOwnGain) {
  for (const auto& [tag, curve] : {std::pair(DEVIGNETTE_TRANSFER_BT1886, DV_BT1886),
                                   {DEVIGNETTE_TRANSFER_SRGB, DV_SRGB},
                                   {DEVIGNETTE_TRANSFER_PQ, DV_PQ}}) {
    for (PictureSpec spec : every_format()) {
      spec.transfer = tag;
      Picture in(spec.sized(200, 100));
      const bool grey = spec.layout == DEVIGNETTE_LAYOUT_GRAY;
      in.paint([&, transfer = curve](int x, int y) {
        Rgb code;
        for (int c = 0; c < 3; ++c)
          code[c] = reference::dv_from_linear(0.3 * tinted_light(grey ? 1 : c, radius(in, x, y)),
                                              transfer);
        return code;
      });
      const Picture out = corrected(in, tinted_lens());
      for (const auto& [x, y] : {std::pair(0, 0), {198, 50}, {100, 50}, {40, 98}}) {
        for (const double code : out.rgb(x, y)) {
          ASSERT_NEAR(code, reference::dv_from_linear(0.3, curve), spec.depth == 8 ? 0.018 : 0.005)
              << spec.describe();
        }
      }
    }
  }
}

TEST(Apply, SoftHighlightsKeepTheCorrectedHue) {
  Picture in(
      {.layout = DEVIGNETTE_LAYOUT_RGB, .depth = 16, .transfer = DEVIGNETTE_TRANSFER_LINEAR});
  const double r = radius(in, 0, 0);
  in.fill({1.6 * tinted_light(0, r), 1.6 * tinted_light(1, r), 1.6 * tinted_light(2, r)});
  Options options;
  options.highlights = Highlights::kSoft;
  const auto [red, green, blue] = corrected(in, tinted_lens(), options).rgb(0, 0);
  EXPECT_NEAR(red, green, 0.002);
  EXPECT_NEAR(blue, green, 0.002);
  EXPECT_GT(green, 0.85);
  EXPECT_LT(green, 0.99);
}

TEST(Apply, AGridEvensOutARampOfLight) {
  const std::vector<float> ramp = {0.6F, 0.8F, 1, 0.6F, 0.8F, 1};
  Falloff falloff;
  falloff.unevenness.grid = std::make_shared<ShadingGrid>(ShadingGrid{3, 2, {ramp, ramp, ramp}});
  Picture in({.depth = 10});
  in.paint([](int x, int) {
    const double code = std::pow(0.5 * (0.6 + 0.4 * (x + 0.5) / 320), 1 / 2.4);
    return Rgb{code, code, code};
  });
  const Picture out = corrected(in, falloff);
  for (int x = 0; x < 320; ++x) ASSERT_NEAR(std::pow(out.rgb(x, 7)[1], 2.4), 0.5, 0.004) << x;
}

TEST(Apply, TheCreativeVignetteIsWithinOneCodeOfItsFormula) {
  for (const bool circular : {false, true}) {
    for (const int amount : {-150, -60, 40, 300}) {
      for (const PictureSpec& spec :
           {PictureSpec{DEVIGNETTE_LAYOUT_RGBA}, PictureSpec{DEVIGNETTE_LAYOUT_YUV444, 10}}) {
        Picture in(spec.sized(480, 200));
        in.fill({0.8, 0.5, 0.2});
        const Picture out =
            Handle(join("model=none:dither=off:amount=", amount, circular ? ":shape=circular" : ""))
                .process(in);
        for (int i = 0; i < 480 * 200; i += 7) {
          const int x = i % 480;
          const int y = i / 480;
          const double dx = (x + 0.5 - 240) / 240;
          const double dy = (y + 0.5 - 100) / (circular ? 240 : 100);
          const double multiplier =
              1 + amount / 100.0 * (1 - std::pow(std::clamp(1 - dx * dx - dy * dy, 0.0, 1.0), 2));
          Rgb expected = in.rgb(x, y);
          for (double& code : expected) code = std::clamp(code * multiplier, 0.0, 1.0);
          for (int c = 0; c < 3; ++c) {
            ASSERT_NEAR(out.code(c, x, y), in.encode(expected)[c], 1)
                << amount << " at " << x << ", " << y;
          }
        }
      }
    }
  }
}

TEST(Apply, TheCreativeVignetteComesAfterTheCorrection) {
  Picture in({DEVIGNETTE_LAYOUT_RGB});
  in.fill({0.9, 0.9, 0.9});
  // The correction takes the corner to white, and the look halves that.
  EXPECT_NEAR(Handle("model=poly:k1=-0.7:amount=-50").process(in).code(0, 0, 0), 127.5, 0.5);
}

TEST(Apply, EverySrgbCodeIsWithinOneCodeUnderEveryGain) {
  Picture in({.layout = DEVIGNETTE_LAYOUT_ARGB, .width = 256, .height = 1});
  in.paint([](int x, int) { return Rgb{x / 255.0, x / 255.0, (255 - x) / 255.0}; });
  for (int step = 1; step < 60; ++step) {
    const Picture out = Handle(join("model=none:dither=off:exposure=", step / 10.0)).process(in);
    for (int x = 0; x < 256; ++x) {
      const double light =
          std::min(reference::dv_to_linear(x / 255.0, DV_SRGB) * std::exp2(step / 10.0), 1.0);
      ASSERT_NEAR(out.code(0, x, 0), 255 * reference::dv_from_linear(light, DV_SRGB), 0.8)
          << x << " at " << step;
    }
  }
}

}  // namespace
}  // namespace dv::test
