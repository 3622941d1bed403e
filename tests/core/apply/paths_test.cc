// Every kind of work that picks a pixel path or its tables, on every SIMD target, against the
// kernel in double precision.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <cmath>
#include <random>

#include "core/apply/corrector.h"
#include "core/error.h"
#include "core/frame/format_resolver.h"
#include "core/kernel/reference.h"
#include "tests/core/support/picture.h"

namespace dv::test {
namespace {

struct Work {
  const char* name;
  // NOLINTNEXTLINE(*-member-init)
  std::vector<std::pair<const char*, const char*>> options{};
  double tint = 0;  ///< How much more red loses in the corners than green, and green than blue.
  bool grid = false;
  ToneCurve tone{};
};

void PrintTo(const Work& work, std::ostream* stream) { *stream << work.name; }

constexpr double kTint = 0.07;
constexpr ToneCurve kContrast{{1.3F, 1.28F, 1.2F, 1.1F, 1, 0.85F, 0.7F, 0.55F, 0.4F}};
constexpr ToneCurve kKnee{{1, 1, 1, 1, 1, 1, 0.9F, 0.3F, 0.25F}};

const Work kWork[] = {
    {"Grey", {{"transfer", "bt1886"}}},
    {"Gentle", {{"transfer", "bt1886"}, {"strength", "0.2"}}},
    {"Darkening", {{"transfer", "gamma22"}, {"direction", "add"}}},
    {"Tint", {{"transfer", "bt1886"}}, kTint},
    // So small a frame needs a faint one, for a site's pixels to share it.
    {"FaintTint", {{"transfer", "bt1886"}}, kTint / 4},
    {"FaintTintDarkening", {{"transfer", "gamma22"}, {"direction", "add"}}, -kTint / 4},
    {"TintTooStrongForWords", {{"transfer", "bt1886"}, {"exposure", "3"}}, kTint},
    {"Grid", {{"transfer", "bt1886"}}, kTint, true},
    {"DarkLook", {{"transfer", "bt1886"}, {"amount", "-60"}}},
    {"BlackLookAndTint", {{"transfer", "bt1886"}, {"amount", "-100"}}, kTint / 4},
    {"BrightLook", {{"transfer", "bt1886"}, {"amount", "50"}}, kTint},
    {"Linear", {{"transfer", "linear"}, {"strength", "0.7"}}, kTint},
    {"Srgb", {{"transfer", "srgb"}}},
    {"SrgbBright", {{"transfer", "srgb"}, {"exposure", "1.5"}}},
    {"SrgbDarkening", {{"transfer", "srgb"}, {"direction", "add"}}},
    {"SrgbTintAndLook", {{"transfer", "srgb"}, {"amount", "-40"}}, kTint},
    {"Bt709", {{"transfer", "bt709"}}},
    {"Bt709Grid", {{"transfer", "bt709"}, {"exposure", "-0.5"}}, kTint, true},
    {"Soft", {{"transfer", "bt1886"}, {"highlights", "soft"}}},
    {"SoftBright", {{"transfer", "bt1886"}, {"highlights", "soft"}, {"exposure", "1.5"}}},
    {"SoftSrgb", {{"transfer", "srgb"}, {"highlights", "soft"}}},
    {"SoftTint", {{"transfer", "bt1886"}, {"highlights", "soft"}}, kTint},
    {"SoftPq", {{"transfer", "pq"}, {"highlights", "soft"}}},
    {"Pq", {{"transfer", "pq"}}},
    {"PqTint", {{"transfer", "pq"}, {"exposure", "-0.5"}}, kTint},
    {"Hlg", {{"transfer", "hlg"}}},
    {"HlgDarkening", {{"transfer", "hlg"}, {"direction", "add"}}},
    {"Slog3", {{"transfer", "slog3"}}},
    {"VlogTintAndLook", {{"transfer", "vlog"}, {"amount", "-40"}}, kTint},
    {"BlackLevel", {{"transfer", "bt1886"}, {"black_level", "0.06"}}},
    {"Contrast", {{"transfer", "bt1886"}}, 0, false, kContrast},
    {"GentleContrastAndTint",
     {{"transfer", "bt1886"}, {"strength", "0.6"}},
     kTint,
     false,
     kContrast},
    {"KneeAndTint", {{"transfer", "bt1886"}}, kTint, false, kKnee},
    {"ContrastOnSrgb", {{"transfer", "srgb"}}, 0, false, kContrast},
    {"TwoLenses", {{"transfer", "srgb"}, {"lenses", "side_by_side"}}, kTint},
    {"TwoLensesStacked", {{"transfer", "bt1886"}, {"lenses", "top_bottom"}, {"amount", "-30"}}},
};

/// A Work on one format.
class Scene {
 public:
  Scene(const Work& work, const Picture& picture) : work_(work) {
    for (const auto& [name, value] : work.options) options_.set(name, value);
    options_.shape = LookShape::kCircular;
    format_ = FormatResolver().resolve(picture.frame, false, options_, nullptr);
    if (options_.lenses != Lenses::kAuto) format_.lenses = options_.lenses;
    const KernelTransfer recorded = format_.kernel_transfer();
    toned_.assign(recorded.black(), [&](double signal) {
      return work.tone.scene_light(reference::dv_to_linear(signal, recorded));
    });
  }

  const Format& format() const { return format_; }
  bool darkens() const { return options_.direction == Direction::kAdd || options_.exposure < 0; }

  void configure(Corrector& corrector, bool dither) const {
    Options options = options_;
    options.dither = dither;
    corrector.configure(format_, {falloff(0), falloff(1)}, options);
  }

  Rgb exact(const Rgb& in, int x, int y) const {
    const int lens = x >= format_.part(0).right() || y >= format_.part(0).bottom() ? 1 : 0;
    const Part part = format_.part(lens);
    const auto [width, height, aspect] = part.geometry;
    const double across = (x - part.left + 0.5) / width;
    const double down = (y - part.top + 0.5) / height;
    const double r =
        std::hypot((across - 0.5) * width, (down - 0.5) * height) / part.geometry.half_diagonal();
    const auto gain = [&](int c) {
      const int channel = format_.components() == 1 ? 1 : c;
      const double light =
          passed(lens, channel, r) * (work_.grid ? ramp(channel, across, down) : 1);
      const double sign = options_.direction == Direction::kAdd ? 1 : -1;
      return reference::dv_gain(light, sign * options_.strength, options_.max_gain) *
             std::exp2(options_.exposure);
    };
    const KernelTransfer transfer =
        work_.tone.is_straight() ? format_.kernel_transfer() : KernelTransfer(toned_);
    const reference::vec3 gains(gain(0), gain(1), gain(2));
    const bool soft = options_.highlights == Highlights::kSoft;
    const double gamma = pure_gamma(format_.transfer);
    const bool multiplies = format_.layout.model == ColorModel::kYuv && gamma != 0 &&
                            transfer.table == nullptr && !soft;
    reference::vec3 code(in[0], in[1], in[2]);
    const double under_black =
        multiplies ? std::min(reference::dv_rgb_to_ycc(code, format_.kr, format_.kb).x, 0.0) : 0;
    code -= under_black;
    reference::vec3 out = reference::dv_correct(code, gains, transfer, soft, 1);
    if (multiplies) {
      for (int c = 0; c < 3; ++c) {
        out[c] = reference::dv_multiply(code[c], std::pow(gains[c], 1 / gamma), 1);
      }
      out = reference::dv_keep_white(code, out, 1);
    }
    const double offset2 =
        std::pow(2 * across - 1, 2) + std::pow((2 * down - 1) * height / width, 2);
    const double look = reference::dv_look_multiplier(options_.amount / 100, offset2);
    out = reference::dv_look_above(transfer.black(), out, look, 1) + under_black;
    return {out.x, out.y, out.z};
  }

 private:
  double passed(int lens, int channel, double r) const {
    return 1 - (0.55 + work_.tint * (1 - channel)) * (lens == 0 ? 1 : 0.6) * r * r;
  }
  static double ramp(int channel, double across, double down) {
    return 0.9 + 0.05 * channel * across + 0.1 * down;
  }

  Falloff falloff(int lens) const {
    const auto curve = [&](int channel) {
      return Falloff({}, 1.15F, [&](double r) { return passed(lens, channel, r); });
    };
    Falloff result = curve(1);
    result.tone = work_.tone;
    if (work_.tint != 0) result.channels = {{curve(0).curve, curve(1).curve, curve(2).curve}};
    if (work_.grid) {
      const auto grid = std::make_shared<ShadingGrid>();
      for (int i = 0; i < 12; ++i) {
        grid->factors[i / 4].push_back(static_cast<float>(ramp(i / 4, i & 1, i >> 1 & 1)));
      }
      result.unevenness.grid = grid;
    }
    return result;
  }

  const Work& work_;
  Options options_;
  Format format_;
  ResponseCurve toned_;
};

/// Random colours in blocks of 2 × 2, with noise on the brightness. Runs of them are dark,
/// middling, bright or out of range, since the paths take short cuts there.
void paint_confetti(Picture& picture) {
  std::minstd_rand random(7);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the test must repeat.
  std::uniform_real_distribution<double> unit;
  std::vector<Rgb> colours((picture.width() + 1) / 2);
  picture.paint([&](int x, int y) {
    constexpr std::pair<double, double> kRanges[] = {
        {-0.01, 0.12}, {0.2, 0.45}, {0, 1.02}, {0.9, 1}, {-0.3, 1.3}};
    const auto [least, greatest] = kRanges[(x / 128 + y / 2) % std::size(kRanges)];
    Rgb& colour = colours[x / 2];
    if (x % 2 == 0 && y % 2 == 0) {
      for (double& signal : colour) signal = std::lerp(least, greatest, unit(random));
    }
    const double noise = 0.04 * (unit(random) - 0.5);
    return Rgb{colour[0] + noise, colour[1] + noise, colour[2] + noise};
  });
}

struct Expected {
  int component, x, y;
  double code;
};

/// Unrounded. A site's chroma is the mean of its pixels'. Two kinds of site are left out. A
/// scaled frame differs from the kernel where a channel clips, which scaling_test.cc covers. And
/// tables keep what lies above white as it is, even under a gain of less than 1.
std::vector<Expected> expected_codes(const Scene& scene, const Picture& in, bool scaled) {
  const Layout& layout = in.format.layout;
  const double highest = (1 << in.format.depth) - 1;
  std::vector<Expected> codes;
  for (int top = 0; top < in.height(); top += 1 << layout.shift_y) {
    for (int left = 0; left < in.width(); left += 1 << layout.shift_x) {
      const size_t start = codes.size();
      Rgb sums{};
      bool promised = true;
      for (int y = top; y <= std::min(top + layout.shift_y, in.height() - 1); ++y) {
        for (int x = left; x <= std::min(left + layout.shift_x, in.width() - 1); ++x) {
          const Rgb signal = in.rgb(x, y);
          const Rgb out = scene.exact(signal, x, y);
          promised &= !scaled || layout.model == ColorModel::kGray ||
                      (std::ranges::min(out) >= 0 && std::ranges::max(out) < 1);
          promised &= !scene.darkens() || std::ranges::max(signal) <= 1;
          const Rgb pixel = in.encode(out);
          codes.push_back({0, x, y, std::clamp(pixel[0], 0.0, highest)});
          for (int c = 1; c < 3; ++c) sums[c] += pixel[c];
        }
      }
      const auto pixels = static_cast<double>(codes.size() - start);
      for (int c = 1; c < in.format.components(); ++c) {
        codes.push_back({c, left, top, std::clamp(sums[c] / pixels, 0.0, highest)});
      }
      if (!promised) codes.resize(start);
    }
  }
  return codes;
}

const PictureSpec kFormats[] = {
    {DEVIGNETTE_LAYOUT_YUV420, 8},
    {.layout = DEVIGNETTE_LAYOUT_NV12, .range = DEVIGNETTE_RANGE_FULL},
    {DEVIGNETTE_LAYOUT_UYVY, 8},
    {DEVIGNETTE_LAYOUT_YUV444, 8},
    {DEVIGNETTE_LAYOUT_GRAY, 8},
    {DEVIGNETTE_LAYOUT_RGB, 8},
    {DEVIGNETTE_LAYOUT_ABGR, 8},
    {DEVIGNETTE_LAYOUT_YUV420, 10},
    {DEVIGNETTE_LAYOUT_NV12, 10, 6},
    {DEVIGNETTE_LAYOUT_YUV422, 12},
    {DEVIGNETTE_LAYOUT_YUV444, 12},
    {DEVIGNETTE_LAYOUT_YUV420, 16},
    {DEVIGNETTE_LAYOUT_GBR, 10},
    {DEVIGNETTE_LAYOUT_RGB, 16},
};

class Paths : public testing::TestWithParam<Work> {
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};

INSTANTIATE_TEST_SUITE_P(Apply, Paths, testing::ValuesIn(kWork),
                         [](const auto& work) { return work.param.name; });

// A code is one of 8 bits, or of 10 for deeper formats.
void expect_within_one_code(const Work& work, int width, int height) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const PictureSpec& spec : kFormats) {
    Picture in(spec.sized(width, height));
    const Scene scene(work, in);
    in.format = scene.format();
    paint_confetti(in);
    Corrector corrector;
    scene.configure(corrector, false);
    const std::vector<Expected> expected = expected_codes(scene, in, corrector.scales());
    ASSERT_GT(expected.size(), width * height / 4);

    for (const int64_t target : targets) {
      hwy::SetSupportedTargetsForTest(target);
      Picture out(in);
      corrector.apply(out.frame, out.frame, 0, 1);
      double worst = 0;
      const Expected* place = expected.data();
      for (const Expected& sample : expected) {
        const double error = std::abs(out.code(sample.component, sample.x, sample.y) - sample.code);
        if (error > worst) std::tie(worst, place) = std::pair(error, &sample);
      }
      EXPECT_LE(worst / (1 << std::max(spec.depth - 10, 0)), 1)
          << hwy::TargetName(target) << ", " << spec.describe() << ": component "
          << place->component << " at " << place->x << ", " << place->y << " is " << place->code;
    }
  }
}

TEST_P(Paths, EveryTargetIsWithinOneCodeOfTheKernel) {
  expect_within_one_code(GetParam(), 391, 17);
}

TEST(Apply, NoPathShowsASeamBetweenStrips) {
  for (const std::string_view name : {"SrgbTintAndLook", "SoftPq", "Tint"}) {
    expect_within_one_code(*std::ranges::find(kWork, name, &Work::name), 2801, 3);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_P(Paths, SlicesIntoAnotherFrameEqualTheWholeInPlace) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const PictureSpec& spec : kFormats) {
    Picture in(spec.sized(71, 23));
    const Picture blank(in);
    const Scene scene(GetParam(), in);
    paint_confetti(in);
    Corrector corrector;
    scene.configure(corrector, true);
    for (const int64_t target : targets) {
      hwy::SetSupportedTargetsForTest(target);
      Picture whole(in);
      corrector.apply(whole.frame, whole.frame, 0, 1);
      Picture sliced(blank);
      for (int slice = 4; slice >= 0; --slice) corrector.apply(in.frame, sliced.frame, slice, 5);
      EXPECT_TRUE(sliced == whole) << hwy::TargetName(target) << ", " << spec.describe();
    }
  }
}

}  // namespace
}  // namespace dv::test
