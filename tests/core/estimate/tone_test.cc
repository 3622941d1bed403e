// A camera's tone curve is learnt when motion shows it, and never otherwise.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

double shoulder(double code) {
  const double light = std::pow(std::max(code, 0.0), 2.4);
  return std::pow(4 * light / (1 + 3 * light), 1 / 2.4);
}

double straight(double code) { return code; }

class Toned : public testing::Test {
 protected:
  Picture recorded(const Picture& plain) const {
    Picture picture(plain);
    picture.paint([&](int x, int y) {
      const Rgb code = plain.rgb(x, y);
      return Rgb{curve(code[0]), curve(code[1]), curve(code[2])};
    });
    return picture;
  }

  void pan(double seconds) {
    const World world(4);
    screening.play(seconds, [&](double time) { return recorded(camera.pan(world, time)); });
    screening.filter.set("freeze=on:dither=off");
    camera.noise = 0;
  }

  /// Codes by which the corner of a blank wall comes out brighter than its middle.
  double corner_miss(double light) {
    const Picture out = screening.filter.process(
        recorded(camera.shoot([=](int, int) { return Rgb{light, light, light}; })));
    return out.code(0, 16, 9) - out.code(0, 160, 90);
  }

  bool has_curve() const {
    std::string text(1 << 16, '\0');
    devignette_get_profile(screening.filter.get(), text.data(), text.size());
    return text.find("tone_slopes") != text.npos;
  }

  double (*curve)(double) = shoulder;
  Camera camera{.lens = {1.8}};
  Screening screening;
};

TEST_F(Toned, ShadowsAndHighlightsBothComeOutEven) {
  pan(10);
  EXPECT_TRUE(has_curve());
  for (const double light : {0.05, 0.2, 0.6}) EXPECT_NEAR(corner_miss(light), 0, 5) << light;
}

TEST_F(Toned, TheViewOfTheGainIsThatAtMidGrey) {
  pan(10);
  Picture grey(PictureSpec{.depth = 16});
  grey.fill({0.5, 0.5, 0.5});
  const double stops = 2.4 * std::log2(screening.filter.process(grey).rgb(110, 90)[1] / 0.5);
  screening.filter.set("view=gain");
  EXPECT_NEAR(6 * (screening.filter.process(grey).rgb(110, 90)[1] - 0.5), stops, 0.01);
  EXPECT_GT(stops, 0.1);
}

TEST_F(Toned, BrightGroundUnderADarkSkyDoesNotMoveTheCentre) {
  const World world(1);
  screening.play(10, [&](double time) {
    const double left = 120 * std::sin(0.7 * time) + 10 * time;
    const double top = 60 * std::sin(1.1 * time + 1);
    return recorded(camera.shoot([&](int x, int y) {
      Rgb light = world.at(left + x, top + y);
      for (double& value : light) {
        value = top + y < 90 ? 0.15 * value : std::min(0.45 + 0.9 * value, 0.95);
      }
      return light;
    }));
  });
  EXPECT_TRUE(has_curve());
  EXPECT_NEAR(screening.filter.estimate().center_y, 0.5, 0.01);
}

TEST_F(Toned, APowerLawGainsNone) {
  curve = straight;
  pan(10);
  EXPECT_FALSE(has_curve());
}

}  // namespace
}  // namespace dv::test
