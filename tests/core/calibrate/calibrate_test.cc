// Calibration through the C API. A result is judged by how even it leaves a clean field.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/fit/falloff_fit.h"
#include "core/profile/profile_file.h"
#include "tests/core/calibrate/flat_fields.h"

namespace dv::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST_F(Calibrate, APinkMiddleComesOutEvenAndNeutral) {
  const devignette_calibration result = calibrate({shoot(pink, kWebcam, 1)});
  EXPECT_LT(miss(pink, even), 0.01);
  EXPECT_NEAR(result.corner_loss, 1.05, 0.02);
  EXPECT_LT(result.uneven_after, 0.015);
  EXPECT_GT(result.uneven_before, 0.3);
}

TEST_F(Calibrate, ASteepRimLeavesNoRing) {
  const std::function<double(double)> rims[] = {[](double r) { return 1 - 0.6 * std::pow(r, 8); },
                                                [](double r) {
                                                  const double t =
                                                      std::clamp((r - 0.75) / 0.25, 0.0, 1.0);
                                                  return 1 - 0.5 * t * t * (3 - 2 * t);
                                                }};
  for (const auto& rim : rims) {
    const Field field = times(even, [&](double x, double y) { return rim(radius(x, y)); });
    calibrate({shoot(field, kWebcam, 1)});
    EXPECT_LT(miss(field, even), 0.01);
  }
}

TEST_F(Calibrate, OnlyTheGridKeepsARamp) {
  const Field lit = times(plain, [](double x, double) { return (1 + 0.2 * x) / 1.1; });
  const devignette_calibration radial = calibrate({shoot(lit, kWebcam, 1)});
  EXPECT_NEAR(radial.center_x, 0.5, 0.003);
  EXPECT_LT(miss(plain, even), 0.01);
  calibrate({shoot(lit, kWebcam, 1)}, DEVIGNETTE_CALIBRATE_GRID);
  EXPECT_LT(miss(lit, even), 0.01);
}

TEST_F(Calibrate, ARampIsIgnoredUnderAnyCurve) {
  const std::function<double(double)> lenses[] = {
      [](double r) { return 1 - 0.2 * r * r; }, [](double r) { return natural(r, 0.25); },
      [](double r) { return 1 - 0.6 * std::pow(r, 8); }};
  for (const auto& lens : lenses) {
    const Field field = times(even, [&](double x, double y) { return lens(radius(x, y)); });
    calibrate({shoot(times(field, [](double x, double) { return 1 + 0.2 * x; }), kWebcam, 1)});
    EXPECT_LT(miss(field, even), 0.015);
  }
}

TEST_F(Calibrate, AShiftedCentreIsNoRamp) {
  for (const auto& [cx, cy] : {std::pair(0.46, 0.55), std::pair(0.65, 0.35)}) {
    const Field field = [axis_x = cx, axis_y = cy](double x, double y) {
      return grey(kWall * natural(radius(x, y, axis_x, axis_y), 0.5));
    };
    // One frame this noisy leaves the farthest corner 1 % off, as often as not.
    std::vector<Picture> clip;
    for (int seed = 1; seed <= 4; ++seed) clip.push_back(shoot(field, kWebcam, 2, seed));
    const devignette_calibration result = calibrate(clip);
    EXPECT_NEAR(result.center_x, cx, 0.003);
    EXPECT_NEAR(result.center_y, cy, 0.003);
    EXPECT_LT(miss(field, even), 0.01);
  }
}

TEST_F(Calibrate, DustNoiseFlickerAndADarkEdgeLeaveNoMark) {
  const Field dirty = times(pink, [](double x, double y) {
    for (int speck = 0; speck < 20; ++speck) {  // The first is on the optical centre.
      const double r =
          radius(x, y, std::fmod(0.5 + 0.618 * speck, 1), std::fmod(0.5 + 0.27 * speck, 1));
      if (r < 0.02) return 0.6;
    }
    return x < 0.005 || y > 0.995 ? 0.3 : 1;
  });
  std::vector<Picture> clip{shoot(times(dirty, 4), kWebcam)};  // Before the exposure has settled.
  for (int i = 1; i <= 6; ++i) {
    clip.push_back(shoot(times(dirty, 0.8 + 0.04 * i + 0.2 * (i % 2)), kWebcam, 4, i));
  }
  for (const unsigned flags : {0U, unsigned{DEVIGNETTE_CALIBRATE_GRID}}) {
    EXPECT_EQ(calibrate(clip, flags).frames, 6);
    EXPECT_LT(miss(pink, even), flags == 0 ? 0.01 : 0.02);
  }
}

TEST_F(Calibrate, AGreenScreenStaysGreen) {
  const auto screen = [](const Field& light) -> Field {
    return [=](double x, double y) {
      const double level = light(x, y)[1];
      return Rgb{0.01 * level, level, 0.1 * level};
    };
  };
  calibrate({shoot(screen(plain), kWebcam, 2)}, DEVIGNETTE_CALIBRATE_GRID);
  EXPECT_LT(miss(screen(plain), screen(even), kDeep, {1}), 0.015);
  // Blue has a curve of its own, measured where one code is a step of 4 %.
  EXPECT_LT(miss(screen(plain), screen(even)), 0.04);
}

TEST_F(Calibrate, BarsAndAnUnlitSurroundAreNoFalloff) {
  const std::function<double(double, double)> masks[] = {
      [](double x, double) { return std::abs(x - 0.5) < 0.375 ? 1 : 0; },
      [](double x, double y) { return radius(x, y) < 0.47 ? 1 : 0; }};
  for (const auto& mask : masks) {
    ASSERT_EQ(calibrate({shoot(times(plain, mask), kWebcam, 1)}).state,
              DEVIGNETTE_CALIBRATION_DONE);
    filter.show(shoot(plain), 0);
    EXPECT_NEAR(devignette_get_falloff(filter.get(), 0.44), natural(0.44, 0.5), 0.01);
  }
}

TEST_F(Calibrate, WhatIsNoFlatFieldIsRefusedWithItsCause) {
  const auto chequered = [](double x, double y) {
    return int(x * 12) % 2 == int(y * 7) % 2 ? 1 : 0.6;
  };
  const auto box = [](double light) {
    return [=](double x, double y) { return x > 0.6 && x < 0.9 && y > 0.4 && y < 0.9 ? light : 1; };
  };
  const std::pair<Field, const char*> cases[] = {
      {times(plain, 3), "is clipped"},      {times(plain, 0.01), "is nearly black"},
      {times(plain, 0), "is nearly black"}, {times(plain, chequered), "objects"},
      {times(plain, box(0.3)), "objects"},  {times(plain, box(0)), "objects"}};
  for (const auto& [field, cause] : cases) {
    const devignette_calibration result = calibrate({shoot(field, {}, 1)});
    EXPECT_EQ(result.state, DEVIGNETTE_CALIBRATION_REFUSED);
    EXPECT_THAT(result.message, HasSubstr(cause));
    EXPECT_EQ(profile(), "");
  }
  EXPECT_THAT(calibrate({shoot(plain, kDeep.sized(4, 4))}).message, HasSubstr("too small"));
  EXPECT_THAT(calibrate({}).message, HasSubstr("no frame"));
}

TEST_F(Calibrate, ASmallObjectIsKeptOutOfTheGrid) {
  const Picture picture = shoot(
      times(plain, [](double x, double y) { return radius(x, y, 0.3, 0.4) < 0.12 ? 0.5 : 1; }));
  EXPECT_THAT(calibrate({picture}, DEVIGNETTE_CALIBRATE_GRID).message, HasSubstr("objects"));
  calibrate({picture});
  EXPECT_LT(miss(plain, even), 0.01);
}

TEST_F(Calibrate, AProfileFrom1080pHoldsAt720pAnd4K) {
  const Field lit = times(pink, [](double x, double) { return 0.9 + 0.2 * x; });
  calibrate({shoot(lit, kDeep.sized(1920, 1080))}, DEVIGNETTE_CALIBRATE_GRID);
  EXPECT_LT(miss(lit, even, kDeep.sized(1280, 720)), 0.003);
  EXPECT_LT(miss(lit, even, kDeep.sized(3840, 2160)), 0.003);
  EXPECT_THAT(filter.warnings, ElementsAre());
}

TEST_F(Calibrate, AnotherAspectRatioIsACentreCropWithAWarning) {
  const Field lit = times(pink, [](double x, double) { return 0.9 + 0.2 * x; });
  calibrate({shoot(lit)}, DEVIGNETTE_CALIBRATE_GRID);
  const Field cropped = [&](double x, double y) { return lit(0.125 + 0.75 * x, y); };
  EXPECT_LT(miss(cropped, even, kDeep.sized(240, 180)), 0.003);
  EXPECT_THAT(filter.warnings, ElementsAre(HasSubstr("centre crop")));
}

TEST_F(Calibrate, ATimedRunReportsProgressAndThenLearningResumes) {
  filter.set("model=auto");
  const Picture wall = shoot(plain);
  EXPECT_EQ(status().state, DEVIGNETTE_CALIBRATION_NONE);
  EXPECT_EQ(devignette_calibrate(filter.get(), NAN, 0, nullptr), DEVIGNETTE_ERROR_OPTION);
  ASSERT_EQ(devignette_calibrate(filter.get(), 1, 0, nullptr), DEVIGNETTE_OK);
  for (const double time : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    filter.show(wall, time);
    EXPECT_DOUBLE_EQ(status().progress, time);
  }
  EXPECT_EQ(filter.estimate().analyses, 0);
  filter.show(wall, 1.25);
  filter.finish();
  EXPECT_EQ(filter.estimate().analyses, 1);
  EXPECT_EQ(status().frames, 5);
  EXPECT_THAT(status().message, HasSubstr("the corners lose 1.00 stops"));
  EXPECT_FALSE(parse_profile(profile(), "").falloff.channels) << "grey needs one curve";
}

TEST(FitFalloff, CurveTimesGridIsTheTable) {
  for (const double inset : {0.0, 0.5}) {
    LightMap map{16, 12, inset / 16, inset / 12, kAspect, 1, {}, {}};
    for (int i = 0; i < map.size(); ++i) {
      const Rgb light = pink(map.x(i % 16), map.y(i / 16));
      for (int c = 0; c < 3; ++c) map.light[c].push_back(light[c] * (1 + 0.03 * std::sin(i + c)));
    }
    for (const auto& plane : corrected(map, fit_falloff(map, Remainder::kGrid)).light) {
      EXPECT_NEAR(std::ranges::max(plane) / std::ranges::min(plane), 1, 1e-4);
    }
  }
}

}  // namespace
}  // namespace dv::test
