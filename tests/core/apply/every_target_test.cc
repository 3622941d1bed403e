// Each SIMD target against the kernel in double precision.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>

#include "core/error.h"
#include "core/kernel/reference.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

/// Off centre, and a stop and a half dark in the corners.
constexpr const char* kLens = "model=poly:k1=-0.85:k2=0.4:k3=-0.2:center_x=0.46:center_y=0.53";

double lens_gain(const Picture& picture, int x, int y, double strength = 1) {
  const double r2 = std::pow(radius(picture, x, y, 0.46, 0.53), 2);
  return reference::dv_gain(1 + r2 * (-0.85 + r2 * (0.4 - 0.2 * r2)), -strength, 8);
}

/// Random colours, level over each 2 × 2 block so that subsampled chroma suits all its pixels.
Picture confetti(const PictureSpec& spec) {
  Picture picture(spec);
  picture.paint([](int x, int y) {
    std::minstd_rand random(1 + (y / 2 * 7919 + x / 2) * 104729U % 1000003);
    random.discard(2);
    std::uniform_real_distribution<double> unit;
    const double level = unit(random);
    return Rgb{level * unit(random), level * unit(random), level * unit(random)};
  });
  return picture;
}

/// The largest error among in-gamut results, in codes of 8 bits, or of 10 for deeper formats.
double worst_error(const Picture& in, const Picture& out, int transfer, bool soft,
                   double strength = 1) {
  const Format& format = in.format;
  const double unit = format.is_float() ? 1.0 / 1023 : 1 << std::max(format.depth - 10, 0);
  const double white = format.is_float() ? 1e9 : 1;
  double worst = 0;
  int compared = 0;
  for (int top = 0; top < in.height(); top += 1 << format.layout.shift_y) {
    for (int left = 0; left < in.width(); left += 1 << format.layout.shift_x) {
      Rgb sums{};
      int pixels = 0;
      double error = 0;
      bool in_gamut = true;
      for (int y = top; y <= std::min(top + format.layout.shift_y, in.height() - 1); ++y) {
        for (int x = left; x <= std::min(left + format.layout.shift_x, in.width() - 1); ++x) {
          const auto [r, g, b] = in.rgb(x, y);
          const auto exact = reference::dv_correct(
              {r, g, b}, reference::vec3(lens_gain(in, x, y, strength)), transfer, soft, white);
          in_gamut &= format.layout.model != ColorModel::kYuv ||
                      (std::min({r, g, b}) >= 0 && std::max({exact.x, exact.y, exact.z}) < 1);
          const Rgb codes = in.encode({exact.x, exact.y, exact.z});
          error = std::max(error, std::abs(out.code(0, x, y) - codes[0]));
          for (int c = 1; c < 3; ++c) sums[c] += codes[c];
          ++pixels;
        }
      }
      for (int c = 1; c < format.components(); ++c) {
        error = std::max(error, std::abs(out.code(c, left, top) - sums[c] / pixels));
      }
      compared += in_gamut;
      if (in_gamut) worst = std::max(worst, error / unit);
    }
  }
  EXPECT_GT(compared, in.width() * in.height() / 16);
  return worst;
}

class EveryTarget : public testing::TestWithParam<int64_t> {
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

INSTANTIATE_TEST_SUITE_P(Apply, EveryTarget, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(EveryTarget, EveryFormatRangeAndTransferIsWithinOneCode) {
  for (PictureSpec spec : every_format()) {
    for (const auto range : {DEVIGNETTE_RANGE_LIMITED, DEVIGNETTE_RANGE_FULL}) {
      spec.range = range;
      const Picture in = confetti(spec.sized(134, 22));
      for (int transfer = DV_BT1886; transfer <= DV_HLG; ++transfer) {
        const bool soft = range == DEVIGNETTE_RANGE_FULL && transfer % 2 == 0;
        Handle filter(join(kLens, ":dither=off:highlights=", soft ? "soft" : "clip"));
        ASSERT_EQ(devignette_set_number(filter.get(), "transfer", transfer, nullptr),
                  DEVIGNETTE_OK);
        ASSERT_LE(worst_error(in, filter.process(in), transfer, soft), 1)
            << spec.describe() << " as transfer " << transfer;
      }
    }
  }
}

/// Arrangements of Y'CbCr on the word path. At half strength, the gain of a wide
/// frame is gentle enough for the ByteScaler.
std::vector<PictureSpec> scaled_formats() {
  return {{DEVIGNETTE_LAYOUT_YUV420, 8},
          {.layout = DEVIGNETTE_LAYOUT_YUV422, .range = DEVIGNETTE_RANGE_FULL},
          {DEVIGNETTE_LAYOUT_NV21},
          {DEVIGNETTE_LAYOUT_YUYV},
          {DEVIGNETTE_LAYOUT_UYVY},
          {DEVIGNETTE_LAYOUT_YUV420, 10},
          {DEVIGNETTE_LAYOUT_YUV422, 10},
          {DEVIGNETTE_LAYOUT_NV12, 10, 6},
          {DEVIGNETTE_LAYOUT_YUV444, 8},
          {DEVIGNETTE_LAYOUT_YUV444, 10}};
}

TEST_P(EveryTarget, FramesWiderThanAStripAreWithinOneCode) {
  std::vector<PictureSpec> formats = scaled_formats();
  formats.push_back({DEVIGNETTE_LAYOUT_GRAY});
  formats.push_back({DEVIGNETTE_LAYOUT_YUV444, 16});
  formats.push_back({DEVIGNETTE_LAYOUT_BGRA});
  for (const PictureSpec& spec : formats) {
    const Picture in = confetti(spec.sized(8403, 13));
    for (const double strength : {0.5, 1.0}) {
      const Picture out = Handle(join(kLens, ":dither=off:strength=", strength)).process(in);
      EXPECT_LE(worst_error(in, out, static_cast<int>(in.format.transfer), false, strength), 1)
          << spec.describe() << " at " << strength;
      EXPECT_EQ(out.surroundings(), in.surroundings()) << spec.describe();
    }
  }
}

TEST_P(EveryTarget, AHighlightFadesToWhiteAndItsNeighboursDoNotNotice) {
  // 37 is prime, so highlights fall in every lane, and some vectors have none.
  const auto is_lit = [](int x) { return x / 4 % 37 == 0; };
  const Rgb dim{0.2, 0.3, 0.4};
  const Rgb bright{0.87, 0.92, 0.99};
  for (const PictureSpec& spec : scaled_formats()) {
    Picture plain(spec.sized(3000, 2));
    Picture lit(plain);
    plain.fill(dim);
    lit.paint([&](int x, int) { return is_lit(x) ? bright : dim; });
    for (const double strength : {0.5, 1.0}) {
      Handle filter(join(kLens, ":exposure=0.7:strength=", strength));
      const Picture alone = filter.process(plain);
      const Picture out = filter.process(lit);
      for (int x = 0; x < lit.width(); ++x) {
        const Rgb white{1, 1, 1};
        ASSERT_EQ(out.rgb(x, 1), is_lit(x) ? white : alone.rgb(x, 1))
            << spec.describe() << " at " << x;
      }
    }
  }
}

TEST_P(EveryTarget, CurvesAreWithinHalfATenBitCodeFromBlackToWhite) {
  Picture in({.layout = DEVIGNETTE_LAYOUT_GRAY,
              .depth = 12,
              .width = 4096,
              .height = 1,
              .range = DEVIGNETTE_RANGE_FULL});
  for (int x = 0; x < 4096; ++x) in.set_code(0, x, 0, x);
  for (const int transfer : {DV_BT709, DV_SRGB, DV_PQ, DV_HLG}) {
    for (const double stops : {-2.0, 0.01, 0.5, 1.5, 3.0}) {
      Handle filter(join("model=none:dither=off:exposure=", stops));
      ASSERT_EQ(devignette_set_number(filter.get(), "transfer", transfer, nullptr), DEVIGNETTE_OK);
      const Picture out = filter.process(in);
      for (int x = 0; x < 4096; ++x) {
        const double light = reference::dv_to_linear(x / 4095.0, transfer) * std::exp2(stops);
        ASSERT_NEAR(out.code(0, x, 0),
                    4095 * std::min(reference::dv_from_linear(light, transfer), 1.0), 2)
            << "transfer " << transfer << ", " << stops << " stops, code " << x;
      }
    }
  }
}

TEST_P(EveryTarget, EveryEightBitCodeOfAToedCurveIsWithinOneCodeUnderEveryGain) {
  Picture in({.layout = DEVIGNETTE_LAYOUT_RGB, .width = 256, .height = 1});
  in.paint([](int x, int) { return Rgb{x / 255.0, x / 255.0, x / 255.0}; });
  for (const auto& [name, transfer] : {std::pair("srgb", DV_SRGB), {"bt709", DV_BT709}}) {
    Handle filter(join("model=none:dither=off:transfer=", name));
    for (int step = -8; step <= 40; ++step) {
      filter.set(join("exposure=", step / 12.0));
      const Picture out = filter.process(in);
      for (int x = 0; x < 256; ++x) {
        const double light = reference::dv_to_linear(x / 255.0, transfer) * std::exp2(step / 12.0);
        ASSERT_NEAR(out.code(0, x, 0),
                    255 * reference::dv_from_linear(std::min(light, 1.0), transfer), 0.85)
            << name << ", code " << x << ", step " << step;
      }
    }
  }
}

TEST_P(EveryTarget, DitherDoesNotSpeckleWhite) {
  for (const PictureSpec& spec : {PictureSpec{DEVIGNETTE_LAYOUT_YUV420, 8},
                                  {DEVIGNETTE_LAYOUT_YUV420, 10},
                                  {DEVIGNETTE_LAYOUT_YUV444, 12},
                                  {DEVIGNETTE_LAYOUT_RGB, 8}}) {
    Picture white(spec.sized(160, 24));
    white.fill({1, 1, 1});
    for (const char* transfer : {"bt1886", "bt709", "srgb", "pq", "hlg", "logc4"}) {
      for (const char* highlights : {"clip", "soft"}) {
        Handle filter(join(kLens, ":transfer=", transfer, ":highlights=", highlights));
        EXPECT_TRUE(filter.process(white) == white) << spec.describe() << transfer << highlights;
      }
    }
  }
}

TEST_P(EveryTarget, AnySizeAndStrideLeavesPaddingAndAlphaAlone) {
  for (PictureSpec spec : every_format()) {
    for (const auto& [width, height] : {std::pair(1, 1), {2, 2}, {3, 5}, {65, 3}, {31, 70}}) {
      spec.upside_down = width == 65;
      spec.padding = width == 31 ? 0 : 3;
      const Picture in = confetti(spec.sized(width, height));
      const Picture out = Handle(kLens).process(in);
      ASSERT_EQ(out.surroundings(), in.surroundings()) << spec.sized(width, height).describe();
    }
  }
}

TEST_P(EveryTarget, OddSizesAndNegativeStridesAreCorrectedToTheLastPixel) {
  for (PictureSpec spec : every_format()) {
    spec.upside_down = true;
    Picture in(spec.sized(131, 259));
    in.fill({0.3, 0.29, 0.3});
    const Picture out = Handle(join(kLens, ":dither=off:transfer=bt1886")).process(in);
    ASSERT_LE(worst_error(in, out, DV_BT1886, false), 1) << spec.describe();
  }
}

TEST_P(EveryTarget, SlicesIntoAnotherFrameEqualTheWholeInPlace) {
  for (const PictureSpec& spec : every_format()) {
    for (const char* options : {"view=result", "view=split", "transfer=srgb", "strength=0"}) {
      Picture in = confetti(spec.sized(150, 37));
      in.frame.flags = DEVIGNETTE_FRAME_INTERLACED;
      Handle filter(join(kLens, ":", options));
      const Picture whole = filter.process(in);
      for (const int slices : {1, 3, 50}) {
        Picture out(spec.sized(150, 37));
        if (spec.alpha_plane) *static_cast<uint8_t*>(out.frame.planes[3]) ^= 1;
        for (int slice = slices - 1; slice >= 0; --slice) {
          ASSERT_EQ(
              devignette_apply_slice(filter.get(), &in.frame, &out.frame, slice, slices, nullptr),
              DEVIGNETTE_OK);
        }
        ASSERT_TRUE(out == whole) << spec.describe() << " " << options << " in " << slices;
      }
    }
  }
}

TEST_P(EveryTarget, BlackStaysBlackAndGreyStaysNeutral) {
  for (const PictureSpec& spec : every_format()) {
    for (const char* transfer : {"bt1886", "srgb", "pq", "hlg"}) {
      Picture in(spec.sized(70, 32));
      in.paint([](int x, int y) { return y < 16 ? Rgb{} : Rgb{x / 69.0, x / 69.0, x / 69.0}; });
      const Picture out = Handle(join(kLens, ":transfer=", transfer)).process(in);
      for (int i = 0; i < 70 * 16; ++i) {
        const int x = i % 70;
        const int y = i / 70;
        ASSERT_EQ(out.code(0, x, y), in.code(0, x, y)) << spec.describe() << transfer;
        for (int c = 1; c < in.format.components(); ++c) {
          const bool yuv = in.format.layout.model == ColorModel::kYuv;
          ASSERT_EQ(out.code(c, x, y + 16), yuv ? in.format.chroma.zero : out.code(0, x, y + 16))
              << spec.describe() << transfer;
        }
      }
    }
  }
}

TEST_P(EveryTarget, DitherLeavesNoRingsInADarkGradient) {
  for (const auto layout : {DEVIGNETTE_LAYOUT_YUV420, DEVIGNETTE_LAYOUT_RGB}) {
    Picture in(
        {.layout = layout, .width = 640, .height = 352, .transfer = DEVIGNETTE_TRANSFER_BT1886});
    in.paint([](int x, int) { return Rgb{0.04 + x / 9e3, 0.04 + x / 9e3, 0.04 + x / 9e3}; });
    const Picture out = Handle(kLens).process(in);
    const double black = in.format.luma.zero;
    for (int block = 0; block < 40 * 22; ++block) {
      double error = 0;
      for (int i = 0; i < 256; ++i) {
        const int x = block % 40 * 16 + i % 16;
        const int y = block / 40 * 16 + i / 16;
        const double exact =
            black + (in.code(0, x, y) - black) * std::pow(lens_gain(in, x, y), 1 / 2.4);
        error += (out.code(0, x, y) - exact) / 256;
      }
      ASSERT_NEAR(error, 0, 0.25) << "block " << block;
    }
  }
}

}  // namespace
}  // namespace dv::test
