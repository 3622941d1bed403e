// Colour shading is removed where there is some, and nowhere else.
#include <gtest/gtest.h>

#include <Eigen/Core>
#include <cmath>

#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

/// Its corners pass so much of red, green and blue.
Lens passing(double red, double green, double blue) {
  return {.corner_loss = -std::log2(green),
          .tint = {std::log2(green / red), 0, std::log2(green / blue)}};
}

/// The stops by which red and blue differ from green on a grey wall. Rounding to 8 bits is as large
/// as a faint tint, so the pixels are averaged in blocks.
struct WallColour {
  explicit WallColour(const Picture& picture) {
    constexpr int kSide = 20;
    const int columns = picture.width() / kSide, blocks = columns * (picture.height() / kSide);
    Eigen::Array2d squares = Eigen::Array2d::Zero();
    for (int block = 0; block < blocks; ++block) {
      Eigen::Array2d stops = Eigen::Array2d::Zero();
      for (int i = 0; i < kSide * kSide; ++i) {
        const Rgb code =
            picture.rgb(block % columns * kSide + i % kSide, block / columns * kSide + i / kSide);
        stops += 2.4 * (Eigen::Array2d(code[0], code[2]) / code[1]).log2() / (kSide * kSide);
      }
      mean += stops / blocks;
      squares += stops.square() / blocks;
    }
    unevenness = std::sqrt(std::max((squares - mean.square()).mean(), 0.0));
  }

  Eigen::Array2d mean = Eigen::Array2d::Zero();
  double unevenness = 0;  ///< The RMS about that mean.
};

/// Before and after the correction that is in force.
std::pair<WallColour, WallColour> on_a_wall(Screening& screening, Camera camera) {
  camera.noise = 0;
  const Picture before = camera.shoot([](int, int) { return Rgb{0.2, 0.2, 0.2}; });
  screening.filter.set("freeze=on:dither=off");
  return {WallColour(before), WallColour(screening.filter.process(before))};
}

TEST(Tint, APanRemovesMostOfAFaintOneWithinEightSeconds) {
  for (const Lens& lens : {passing(0.4, 0.5, 0.55), passing(0.62, 0.5, 0.62)}) {
    Camera camera{.lens = lens};
    Screening screening;
    EXPECT_NEAR(screening.pan(8, camera, world<4>()).last, 1, 0.15);
    const auto [before, after] = on_a_wall(screening, camera);
    EXPECT_GT(before.unevenness, 0.05);
    EXPECT_LT(after.unevenness, 0.35 * before.unevenness);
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
  EXPECT_LT(on_a_wall(screening, camera).second.unevenness, 1e-3);
}

TEST(Tint, AFixedCameraLosesItWithinASecondAndKeepsItsMeanColour) {
  Camera camera{.lens = passing(0.2, 0.6, 0.75)};
  Screening screening;
  screening.stare(1, camera, scene(world<4>(), 0));
  const auto [before, after] = on_a_wall(screening, camera);
  EXPECT_GT(before.unevenness, 0.2);
  EXPECT_LT(after.unevenness, 0.3 * before.unevenness);
  EXPECT_LT((after.mean - before.mean).abs().maxCoeff(), 0.03);
}

TEST(Tint, ItStaysWithItsLensAtACut) {
  Camera tinted{.lens = passing(0.25, 0.33, 0.38)};
  Camera clean;
  Screening screening;
  screening.pan(10, tinted, world<4>());
  screening.play(3, [&](double time) { return clean.pan(world<4>(), time + 31); });
  EXPECT_LT(on_a_wall(screening, clean).second.unevenness, 1e-3);
}

}  // namespace
}  // namespace dv::test
