// Colour shading is removed when motion shows it, and never otherwise.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

/// Its corners pass so much of red, green and blue.
Lens passing(double red, double green, double blue) {
  return {.corner_loss = -std::log2(green),
          .tint = {std::log2(green / red), 0, std::log2(green / blue)}};
}

/// The RMS stops by which red and blue differ from green on a grey wall, before and after.
std::pair<double, double> tint_on_a_wall(Screening& screening, Camera camera) {
  camera.noise = 0;
  const Picture before = camera.shoot([](int, int) { return Rgb{0.2, 0.2, 0.2}; });
  screening.filter.set("freeze=on:dither=off");
  const auto tint = [](const Picture& picture) {
    double sum = 0;
    for (int y = 0; y < picture.height(); ++y) {
      for (int x = 0; x < picture.width(); ++x) {
        const Rgb code = picture.rgb(x, y);
        for (const int c : {0, 2}) sum += std::pow(2.4 * std::log2(code[c] / code[1]), 2);
      }
    }
    return std::sqrt(sum / (2 * picture.width() * picture.height()));
  };
  return {tint(before), tint(screening.filter.process(before))};
}

TEST(Tint, APanRemovesSevenTenthsOfItWithinEightSeconds) {
  for (const Lens& lens : {passing(0.4, 0.5, 0.55), passing(0.62, 0.5, 0.62)}) {
    Camera camera{.lens = lens};
    Screening screening;
    EXPECT_NEAR(screening.pan(8, camera, world<4>()).last, 1, 0.15);
    const auto [before, after] = tint_on_a_wall(screening, camera);
    EXPECT_GT(before, 0.09);
    EXPECT_LT(after, 0.3 * before);
  }
}

TEST(Tint, ANeutralLensGainsNoneUnderColouredLightAndADriftingWhiteBalance) {
  Camera camera{.lens = {1.5}};
  Screening screening;
  screening.play(15, [&](double time) {
    const double left = 120 * std::sin(0.7 * time);
    return camera.shoot([&](int x, int y) {
      Rgb colour = world<4>().at(left + x, y);
      colour[0] *= std::exp2(0.5 * std::cos((left + x - 160) / 90) - 0.5 + 0.2 * std::sin(time));
      colour[2] *= std::exp2(-0.03 * time);
      return colour;
    });
  });
  EXPECT_LT(tint_on_a_wall(screening, camera).second, 1e-3);
}

TEST(Tint, AFixedCameraKeepsItsColours) {
  Camera camera{.lens = passing(0.4, 0.5, 0.55)};
  Screening screening;
  ASSERT_GT(screening.stare(8, camera, [](int x, int y) { return world<4>().at(x, y); }).last, 0.5);
  const auto [before, after] = tint_on_a_wall(screening, camera);
  EXPECT_NEAR(after, before, 0.01);
}

TEST(Tint, ItStaysWithItsLensAtACut) {
  Camera tinted{.lens = passing(0.25, 0.33, 0.38)};
  Camera clean;
  Screening screening;
  screening.pan(10, tinted, world<4>());
  screening.play(3, [&](double time) { return clean.pan(world<4>(), time + 31); });
  EXPECT_LT(tint_on_a_wall(screening, clean).second, 1e-3);
}

}  // namespace
}  // namespace dv::test
