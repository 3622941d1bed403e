// On a long stream the gain comes once, and stays for as long as its lens does.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

/// Stops in the corner that a viewer does not notice.
constexpr double kUnseen = 0.06;

/// `light` under a lamp that is aimed at column `aim`, and so many stops weaker half a diagonal
/// away.
Light spotlit(const Light& light, double stops, int aim = 160) {
  return [=](int x, int y) {
    Rgb colour = light(x, y);
    const double r2 = (std::pow(x - aim, 2) + std::pow(y - 90, 2)) / (160 * 160 + 90 * 90);
    for (double& channel : colour) channel *= std::exp2(-stops * r2);
    return colour;
  };
}

TEST(Steady, NoViewInAShotOverrulesWhatMotionMeasured) {
  Camera camera{.lens = {1}, .exposure = -1};
  Screening screening;
  const double settled = screening.pan(10, camera, world<3>()).last;
  ASSERT_NEAR(settled, 1, 0.08);
  // The walk leads up to a bare wall that is lit from the sides, which looks like no lens at all.
  const Light wall = spotlit([](int, int) { return Rgb{0.3, 0.3, 0.3}; }, -1);
  const auto losses = screening.play(24, [&](double time) {
    const double edge = 160 * std::min(time - 10, 34 - time);
    const double left = 120 * std::sin(0.7 * time) + 10 * time;
    const double top = 60 * std::sin(1.1 * time + 1);
    return camera.shoot(
        [&](int x, int y) { return x < edge ? wall(x, y) : world<3>().at(left + x, top + y); });
  });
  EXPECT_NEAR(losses.lowest, settled, kUnseen);
  EXPECT_NEAR(losses.highest, settled, kUnseen);
}

/// A still view under passing clouds, through which something large and dark drives now and then.
/// The shadows are smaller than the picture, since one as wide looks just like a lens.
Picture junction(Camera& camera, double time) {
  return camera.shoot([&](int x, int y) {
    const double along = x - std::fmod(70 * time, 700) + 120;
    const bool lorry = along > 0 && along < 120 && y > 70 && y < 150;
    Rgb colour = lorry ? world<3>().at(400 + along, 400 + y) : world<3>().at(x, y);
    const double shade = 0.25 * std::sin(0.4 * time) +
                         0.15 * std::sin(0.7 * time + (x + y) / 20.0) - (lorry ? 2 : 0.3);
    for (double& channel : colour) channel *= std::exp2(shade);
    return colour;
  });
}

TEST(Steady, AFixedCameraBehindAMildLensSettlesOnce) {
  for (const double loss : {0.4, 0.7}) {
    Camera camera{.lens = {loss}};
    const auto losses = Screening().play(30, [&](double time) { return junction(camera, time); });
    EXPECT_LT(losses.pump, kUnseen) << loss;
    EXPECT_LT(losses.highest, loss + kUnseen) << loss;
    // The fainter lens is at the edge of what one view shows, and may be left alone.
    EXPECT_GE(losses.last, loss - 0.4) << loss;
  }
}

TEST(Steady, ACleanFixedCameraIsLeftAloneWhateverPasses) {
  Camera camera;
  EXPECT_LT(Screening().play(30, [&](double time) { return junction(camera, time); }).highest,
            kUnseen);
}

TEST(Steady, ASpotlitShotInACleanFilmGainsNothing) {
  Camera camera;
  Screening screening;
  screening.pan(2, camera, world<3>());
  for (int shot = 1; shot < 7; ++shot) {
    const Light light = spotlit(scene(world<3>(), shot), shot % 3 == 0 ? 1 : 0, 120 + 10 * shot);
    EXPECT_LT(screening.stare(2, camera, light).highest, kUnseen) << shot;
  }
}

TEST(Steady, NoGainIsTriedOnTheOpeningOfACleanFilm) {
  const Light title = [](int x, int y) {
    const bool ink = x > 90 && x < 230 && y > 75 && y < 105 && x % 14 < 9;
    const double glow = 0.1 * std::exp2(-std::hypot(x - 160, 2 * (y - 90)) / 12);
    return ink ? Rgb{0.9, 0.9, 0.9} : Rgb{glow, glow, glow};
  };
  const Light stage = spotlit(scene(world<3>(), 2), 24);
  int index = 0;
  for (const Light& opening : {title, stage, scene(world<3>(), 1)}) {
    Camera camera;
    Screening screening;
    const auto fade_in = [&](double time) {
      camera.exposure = 2.4 * std::log2(std::min(time / 2, 1.0) + 1e-3);
      return camera.shoot(opening);
    };
    EXPECT_LT(screening.play(4, fade_in).highest, kUnseen) << index;
    EXPECT_LT(screening.pan(3, camera, world<3>()).highest, kUnseen) << index++;
  }
}

TEST(Steady, AWrongGainGoesOnceMotionRefutesIt) {
  Camera camera;
  Screening screening;
  const auto lamplit = [&](double time) {
    const double shift = 50 * std::max(time - 3, 0.0);
    return camera.shoot([&](int x, int y) {
      Rgb colour = world<3>().at(x + shift, y);
      const double r2 = (std::pow(x + shift - 160, 2) + std::pow(y - 90, 2)) / (184 * 184);
      for (double& channel : colour) channel *= std::exp2(-1.5 * std::min(r2, 1.0));
      return colour;
    });
  };
  ASSERT_GT(screening.play(3, lamplit).last, 0.8);
  EXPECT_LT(screening.play(10, lamplit).last, 0.15);
}

TEST(Steady, EachCameraOfASwitcherHasItsGainBackWithinASecond) {
  std::array cameras = {Camera{.lens = {1.8}}, Camera{}, Camera{.lens = {0.9}}};
  Screening screening;
  const auto show = [&](int index, double seconds) {
    return index == 2 ? screening.pan(seconds, cameras[2], world<3>())
                      : screening.stare(seconds, cameras[index], scene(world<3>(), 3 + index));
  };
  std::array<double, 3> settled{};
  for (int index = 0; index < 3; ++index) {
    settled[index] = show(index, 10).last;
    ASSERT_NEAR(settled[index], cameras[index].lens.corner_loss, 0.3) << index;
  }
  for (const int index : {0, 1, 0, 2, 1}) {
    show(index, 1);
    const auto losses = show(index, 2);
    EXPECT_NEAR(losses.lowest, settled[index], 0.1) << index;
    EXPECT_NEAR(losses.highest, settled[index], 0.1) << index;
  }
}

TEST(Steady, AChangeOfIrisIsFollowed) {
  for (const double pace : {0.0, 1.0}) {
    for (const auto& [from, to] : {std::pair(1.8, 0.8), {0.8, 1.8}}) {
      Camera camera{.lens = {from}};
      Screening screening;
      const auto shoot = [&](double time) { return camera.pan(world<3>(), pace * time); };
      screening.play(10, shoot);
      camera.lens.corner_loss = to;
      EXPECT_NEAR(screening.play(3, shoot).last, to, pace == 0 ? 0.3 : 0.12)
          << from << ", " << pace;
    }
  }
}

}  // namespace
}  // namespace dv::test
