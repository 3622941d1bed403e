// glsl/scaling.glsl: that the fixed-point paths follow it, and that it looks like the kernel.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <random>

#include "core/apply/corrector.h"
#include "core/kernel/reference.h"
#include "tests/core/support/picture.h"

namespace dv::test {
namespace {

using reference::vec3;

/// Any codes at all. In some runs of sites luma is dark, in some bright and nearly level.
void paint_codes(Picture& picture) {
  std::minstd_rand random(3);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat.
  std::uniform_real_distribution<double> unit;
  const double highest = picture.format.full_scale();
  for (int i = 0; i < picture.width() * picture.height(); ++i) {
    const int x = i % picture.width();
    const int y = i / picture.width();
    constexpr std::pair<double, double> kRanges[] = {{0, 1}, {0, 0.3}, {0.6, 0.7}, {0.8, 0.95}};
    const auto [least, greatest] = kRanges[(x / 128 + y / 4) % std::size(kRanges)];
    picture.set_code(0, x, y, std::round(highest * std::lerp(least, greatest, unit(random))));
    const double reach = y / 2 % 2 == 0 ? 1 : 0.2;
    for (int c = 1; c < 3; ++c) {
      picture.set_code(c, x, y, std::round(highest * (0.5 + reach * (unit(random) - 0.5))));
    }
  }
}

/// In codes of 8 bits, or of 10 for deeper formats.
double worst_error(const Picture& in, const Picture& out, const GainTable& table) {
  const Format& format = in.format;
  const Layout& layout = format.layout;
  const auto signal = [&](const Picture& picture, int component, int x, int y) {
    const auto [zero, span] = format.levels(component);
    return (picture.code(component, x, y) - zero) / span;
  };
  double worst = 0;
  for (int top = 0; top < in.height(); top += 1 << layout.shift_y) {
    for (int left = 0; left < in.width(); left += 1 << layout.shift_x) {
      const int right = left + layout.shift_x;
      const int bottom = top + layout.shift_y;
      vec3 site(1, signal(in, 1, left, top), signal(in, 2, left, top));
      for (int y = top; y <= bottom; ++y) {
        for (int x = left; x <= right; ++x) {
          const double luma = signal(in, 0, x, y);
          const double exact = reference::dv_scale_luma(luma, table.at(0, x, y));
          worst = std::max(worst, std::abs(signal(out, 0, x, y) - exact) * format.luma.span);
          site.x = std::min(site.x, luma);
        }
      }
      const double mean = (table.at(0, left, top) + table.at(0, right, bottom)) / 2;
      const double gain = reference::dv_chroma_gain(site, mean, format.kr, format.kb);
      for (int c = 1; c < 3; ++c) {
        const double exact = reference::dv_scale_chroma(site[c], gain);
        worst = std::max(worst, std::abs(signal(out, c, left, top) - exact) * format.chroma.span);
      }
    }
  }
  return worst / (1 << std::max(format.depth - 10, 0));
}

TEST(Scaling, EveryTargetIsWithinOneCodeWhateverTheCodes) {
  const PictureSpec formats[] = {{DEVIGNETTE_LAYOUT_YUV420, 8},
                                 {.layout = DEVIGNETTE_LAYOUT_NV21, .range = DEVIGNETTE_RANGE_FULL},
                                 {DEVIGNETTE_LAYOUT_YVYU, 8},
                                 {DEVIGNETTE_LAYOUT_YUV444, 8},
                                 {DEVIGNETTE_LAYOUT_YUV422, 10},
                                 {DEVIGNETTE_LAYOUT_NV12, 10, 6},
                                 {DEVIGNETTE_LAYOUT_YUV444, 12}};
  const Falloff falloff({}, 1.15F, [](double r) { return 1 - 0.55 * r * r; });
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const PictureSpec& spec : formats) {
    Picture in(spec.sized(1930, 8));
    paint_codes(in);
    // The ByteScaler takes the first two.
    for (const float exposure : {0.0F, 1.0F, 2.0F, -0.5F}) {
      Options options;
      options.dither = false;
      options.exposure = exposure;
      Corrector corrector;
      corrector.configure(in.format, {falloff, falloff}, options);
      ASSERT_TRUE(corrector.scales());
      for (const int64_t target : targets) {
        const bool only_floats = target == HWY_SCALAR || (HWY_ARCH_X86 && target > HWY_SSSE3);
        if (only_floats) continue;
        hwy::SetSupportedTargetsForTest(target);
        Picture out(in);
        corrector.apply(out.frame, out.frame, 0, 1);
        EXPECT_LE(worst_error(in, out, corrector.gain_tables()[0]), 1)
            << hwy::TargetName(target) << ", " << spec.describe() << " at " << exposure;
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

// A tint too faint to see takes a frame from scaling.glsl to the kernel.
TEST(Scaling, ABrightSkyDoesNotJumpWhenATintIsLearnt) {
  const Falloff plain({}, 1.15F, [](double r) { return 1 - 0.6 * r * r; });
  Falloff tinted = plain;
  tinted.channels = {{plain.curve, plain.curve, plain.curve}};
  for (const Rgb& sky : {Rgb{0.6, 0.75, 0.9}, {0.8, 0.85, 0.95}, {0.95, 0.8, 0.6}}) {
    Picture in({DEVIGNETTE_LAYOUT_YUV420, 10});
    in.fill(sky);
    const auto correct = [&](const Falloff& falloff, Picture& picture) {
      Corrector corrector;
      corrector.configure(in.format, {falloff, falloff}, {});
      corrector.apply(picture.frame, picture.frame, 0, 1);
      return corrector.scales();
    };
    Picture before(in);
    Picture after(in);
    ASSERT_TRUE(correct(plain, before));
    ASSERT_FALSE(correct(tinted, after));
    for (int x = 0; x < in.width(); ++x) {
      for (int c = 0; c < 3; ++c) {
        ASSERT_NEAR(std::min(before.rgb(x, 0)[c], 1.0), after.rgb(x, 0)[c], 0.03)
            << "channel " << c << " at " << x << " of " << testing::PrintToString(sky);
      }
    }
  }
}

}  // namespace
}  // namespace dv::test
