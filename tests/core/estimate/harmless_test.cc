// What is not lens must not be taken for it.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/support/optics.h"
#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

Rgb still_world(int x, int y) { return world<1>().at(x, y); }

TEST(Estimator, FootageWithoutVignettingIsLeftAlone) {
  Camera camera;
  EXPECT_EQ(Screening().stare(2, camera, still_world).highest, 0);
  Screening moving;
  EXPECT_EQ(moving.pan(4, camera, world<1>()).highest, 0);
  EXPECT_TRUE(devignette_is_identity(moving.filter.get()));
}

TEST(Estimator, CornersBrighterThanTheMiddleAreLeftAlone) {
  Camera camera{.lens = {-0.7}, .exposure = -0.7};
  EXPECT_EQ(Screening().stare(2, camera, still_world).highest, 0);
  EXPECT_EQ(Screening().pan(3, camera, world<1>()).highest, 0);
}

Rgb slide(int x, int y) {
  const bool ink =
      x > 50 && x < 270 && y > 30 && y < 150 && y % 14 < 7 && (x * 7 + y / 14) % 23 < 9;
  return ink ? Rgb{0.9, 0.9, 0.9} : Rgb{0.02, 0.05, 0.2};
}

Rgb desktop(int x, int y) {
  if (y > 170) return {0.02, 0.02, 0.02};
  if (x > 70 && x < 250 && y > 25 && y < 145) {
    return y < 35                    ? Rgb{0.1, 0.2, 0.6}
           : y % 8 < 2 && x % 5 != 0 ? Rgb{0.1, 0.1, 0.1}
                                     : Rgb{0.85, 0.85, 0.85};
  }
  return {0.03, 0.1 + y / 3000.0, 0.12};
}

Rgb colour_bars(int x, int y) {
  const int bar = x * 7 / 320;
  if (y > 135) return bar == 1 ? Rgb{1, 1, 1} : Rgb{};
  return {bar % 4 < 2 ? 0.5 : 0, bar < 4 ? 0.5 : 0, bar % 2 == 0 ? 0.5 : 0};
}

TEST(Estimator, GraphicsAreLeftAlone) {
  const Light flat = [](int, int) { return Rgb{0.3, 0.1, 0.05}; };
  int index = 0;
  for (const Light& graphic : {Light(slide), Light(desktop), Light(colour_bars), flat}) {
    Camera screen{.noise = 0};
    EXPECT_EQ(Screening().stare(1, screen, graphic).highest, 0) << "graphic " << index++;
  }
}

TEST(Estimator, ACutFromACameraToSlidesDropsTheGain) {
  Camera camera{.lens = {1.5}};
  Camera screen{.noise = 0};
  Screening screening;
  ASSERT_GT(screening.pan(4, camera, world<1>()).last, 1.3);
  EXPECT_LT(screening.stare(1.5, screen, slide).last, 0.1);
}

TEST(Estimator, ALitFaceInADarkRoomBuildsNoGainInTenMinutes) {
  Camera camera{.noise = 1.5};
  std::vector<Picture> poses;
  for (int pose = 0; pose < 23; ++pose) {
    const double sway = 14 * std::sin(pose * 2 * M_PI / 23);
    poses.push_back(camera.shoot([&](int x, int y) {
      const double r2 = std::pow((x - 160 - sway) / 42, 2) + std::pow((y - 88) / 58.0, 2);
      const double lamp = 1 / (1 + std::pow(std::hypot(x - 160, y - 90) / 400, 2));
      const double room = 0.03 * lamp * world<1>().at(x, y)[1];
      const double face =
          (0.35 + 0.2 * world<1>().at(3 * (x - sway), 3 * y)[1]) * std::sqrt(std::max(1 - r2, 0.0));
      return r2 < 1 ? Rgb{face + room, 0.65 * face + room, 0.5 * face + room}
                    : Rgb{room, room, room};
    }));
  }
  Screening screening;
  const auto sit = [&](double time) { return poses[std::lrint(5 * time) % poses.size()]; };
  const double early = screening.play(10, sit).last;
  const double early_confidence = screening.confidence();
  const auto later = screening.play(590, sit);
  EXPECT_LT(later.highest, early + 0.03);
  EXPECT_LT(later.highest, 0.3);
  EXPECT_LT(screening.confidence(), early_confidence + 0.1);
}

TEST(Estimator, AnHourOfOneSceneIsOneObservation) {
  Camera camera{.lens = {1}};
  const Picture frames[2] = {camera.shoot(still_world), camera.shoot(still_world)};
  Screening screening("interval=10", 1);
  const auto scene = [&](double time) { return frames[std::lrint(time / 10) % 2]; };
  screening.play(30, scene);
  const double early = screening.confidence();
  screening.play(3600, scene);
  EXPECT_NEAR(screening.confidence(), early, 0.02);
}

TEST(Estimator, LetterboxBarsAreNotFalloff) {
  for (const double loss : {0.0, 1.2}) {
    Camera camera{.lens = {loss}, .height = 136};
    const auto boxed = [&](double time) {
      const Picture inside = camera.pan(world<1>(), time);
      Picture frame({.height = 240});
      frame.paint([&](int x, int y) { return y < 52 || y >= 188 ? Rgb{} : inside.rgb(x, y - 52); });
      return frame;
    };
    for (const double pace : {0.0, 1.0}) {
      Screening screening;
      screening.play(4, [&](double time) { return boxed(pace * time); });
      const Picture in = boxed(0);
      const Picture out = screening.filter.process(in);
      const double corner = std::log2(gain_between(in, out, 6, 56));
      EXPECT_NEAR(corner, -std::log2(camera.lens.at(0.96)), pace == 0 ? 0.4 : 0.15) << loss;
      for (int x = 0; x < 320; ++x) ASSERT_EQ(out.code(0, x, 3), 16);
    }
  }
}

TEST(Estimator, AFisheyesSurroundIsNeitherFittedNorAmplified) {
  constexpr double kCircle = 0.72;
  constexpr double kBlackLevel = 0.0012;
  for (const double loss : {0.0, 1.0}) {
    Camera camera{.noise = 2, .width = 260, .height = 240};
    const Picture shape({.width = 260, .height = 240});
    const auto fisheye = [&](double time) {
      return camera.shoot([&](int x, int y) {
        const double r = radius(shape, x, y) / kCircle;
        const double light = Lens{loss}.at(r) * std::clamp((1 - r) * 25, 0.0, 1.0);
        Rgb colour = world<1>().at(x + 40 * time, y + 30 * std::sin(time));
        for (double& channel : colour) channel = channel * light + kBlackLevel;
        return colour;
      });
    };
    Screening screening;
    screening.play(4, fisheye);
    Picture in = fisheye(4);
    const Picture out = screening.filter.process(in);
    for (int i = 0; i < 25; ++i) ASSERT_EQ(out.code(0, i, i), in.code(0, i, i));
    const double r = radius(in, 230, 120) / kCircle;
    EXPECT_NEAR(std::log2(gain_between(in, out, 230, 120)), -std::log2(Lens{loss}.at(r)), 0.12);
  }
}

TEST(Estimator, ABurntInTimestampHardlyMovesTheEstimate) {
  for (const double pace : {0.0, 1.0}) {
    const auto estimate = [&](bool stamped) {
      Camera camera{.lens = {1.3}};
      return Screening()
          .play(3,
                [&](double time) {
                  Picture frame = camera.pan(world<1>(), pace * time);
                  for (int i = 0; stamped && i < 70 * 10; ++i) {
                    if ((i % 70 + i / 70 * 3 + std::lrint(time)) % 7 < 3)
                      frame.set_code(0, 6 + i % 70, 6 + i / 70, 235);
                  }
                  return frame;
                })
          .last;
    };
    EXPECT_NEAR(estimate(true), estimate(false), 0.1) << pace;
  }
}

TEST(Estimator, AClippedSkyIsNotReadAsNoFalloff) {
  Camera camera{.lens = {1.5}};
  for (const double pace : {0.0, 1.0}) {
    const auto losses = Screening().play(4, [&](double time) {
      return camera.shoot([&](int x, int y) {
        return y < 75 ? Rgb{9, 9, 9} : world<1>().at(x + 50 * pace * time, y);
      });
    });
    EXPECT_NEAR(losses.last, 1.5, pace == 0 ? 0.5 : 0.15);
  }
}

TEST(Estimator, PicturesTooSmallOrTooWildToJudgeAreLeftAlone) {
  for (const auto& [width, height] :
       {std::pair(1, 1), {2, 2}, {7, 5}, {4000, 2}, {2, 900}, {21, 21}}) {
    Picture picture(PictureSpec().sized(width, height));
    picture.fill({0.5, 0.4, 0.3});
    EXPECT_EQ(Screening().play(1, [&](double) { return picture; }).highest, 0) << width;
  }
  Picture wild({DEVIGNETTE_LAYOUT_GBR, 32});
  wild.paint([](int x, int y) {
    return Rgb{x % 9 == 0 ? NAN : 0.2, y % 7 == 0 ? INFINITY : 0.2, x == y ? -1e30 : 0.2};
  });
  Screening screening;
  EXPECT_EQ(screening.play(1, [&](double) { return wild; }).highest, 0);
  EXPECT_TRUE(std::isfinite(screening.confidence()));
}

}  // namespace
}  // namespace dv::test
