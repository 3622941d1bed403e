// The estimate finds the lens, holds on to it, and lets go when it changes.
#include <gtest/gtest.h>

#include <cmath>

#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

TEST(Estimator, AnEvenWallIsMeasuredFromOneFrame) {
  for (const double loss : {0.4, 1.0, 2.5}) {
    Camera camera{.lens = {loss}};
    Screening screening;
    const Light wall = [](int, int) { return Rgb{0.5, 0.5, 0.45}; };
    EXPECT_NEAR(screening.stare(0.2, camera, wall).last, loss, 0.15 * loss);
    EXPECT_GT(screening.confidence(), 0.6);
  }
}

TEST(Estimator, MotionMeasuresTheLensWhileTheExposureDrifts) {
  for (const double loss : {0.3, 1.0, 2.5}) {
    Camera camera{.lens = {loss}};
    Screening screening;
    const auto losses = screening.play(4, [&](double time) {
      camera.exposure = 0.3 * std::sin(time);
      return camera.pan(world<2>(), time);
    });
    EXPECT_NEAR(losses.last, loss, 0.04 + 0.03 * loss);
    EXPECT_GT(screening.confidence(), 0.9);
  }
}

TEST(Estimator, TheGainHoldsThroughExposureStepsAFlashAndAFade) {
  for (const double pace : {0.0, 1.0}) {
    Camera camera{.lens = {1.3}, .exposure = -0.7};
    Screening screening;
    const double settled =
        screening.play(5, [&](double time) { return camera.pan(world<2>(), pace * time); }).last;
    ASSERT_GT(settled, 0.8);
    const auto losses = screening.play(10, [&](double time) {
      const double fade = std::abs(time - 11.5) / 1.5;
      camera.exposure = time < 6.5 ? 0.3 : time < 8 ? -1.7 : -0.7;
      if (std::abs(time - 9) < 0.15) camera.exposure = 3;
      if (fade < 1) camera.exposure += 2.4 * std::log2(fade + 1e-3);
      camera.noise = fade < 1 ? 3 : 1;
      return camera.pan(world<2>(), pace * time);
    });
    EXPECT_NEAR(losses.lowest, settled, 0.08) << pace;
    EXPECT_NEAR(losses.highest, settled, 0.08) << pace;
  }
}

TEST(Estimator, CutsWithOneLensKeepTheEstimateAndItsConfidence) {
  Camera camera{.lens = {1.3}};
  Screening screening;
  screening.stare(2, camera, scene(world<2>(), 0));
  const double first_confidence = screening.confidence();
  double last = 0;
  for (int index = 1; index < 6; ++index) {
    const auto losses = screening.stare(2, camera, scene(world<2>(), index));
    EXPECT_GT(losses.lowest, 0.9);
    last = losses.last;
  }
  EXPECT_NEAR(last, 1.3, 0.12);
  EXPECT_NEAR(screening.confidence(), first_confidence, 0.1);
}

TEST(Estimator, WhatMotionMeasuredOutlastsACutToAStillScene) {
  Camera camera{.lens = {1.3}};
  Screening screening;
  screening.pan(4, camera, world<2>());
  const auto losses = screening.stare(4, camera, scene(world<2>(), 5));
  EXPECT_NEAR(losses.lowest, 1.3, 0.08);
  EXPECT_NEAR(losses.highest, 1.3, 0.08);
}

void expect_to_follow(double from, double to, double seconds_of_change) {
  Camera camera{.lens = {from}};
  Screening screening;
  screening.pan(8, camera, world<2>());
  const auto changed = [&](double time) {
    const double progress =
        seconds_of_change == 0 ? 1 : std::min((time - 8) / seconds_of_change, 1.0);
    camera.lens.corner_loss = std::lerp(from, to, progress);
    if (seconds_of_change == 0) return camera.pan(world<2>(), time + 31);
    const double scale = 1 - 0.3 * progress;
    const double left = 160 + 120 * std::sin(0.7 * time) + 10 * time;
    const double top = 90 + 60 * std::sin(1.1 * time + 1);
    return camera.shoot([&](int x, int y) {
      return world<2>().at(left + scale * (x - 160), top + scale * (y - 90));
    });
  };
  const auto losses = screening.play(seconds_of_change + 3, changed);
  EXPECT_NEAR(losses.last, to, 0.12) << from << " to " << to;
  EXPECT_GT(losses.lowest, std::min(from, to) - 0.08) << from << " to " << to;
  EXPECT_LT(losses.highest, std::max(from, to) + 0.08) << from << " to " << to;
}

TEST(Estimator, ACutToAnotherLensIsFollowedWithinThreeSeconds) {
  expect_to_follow(0.6, 1.8, 0);
  expect_to_follow(1.8, 0.6, 0);
  expect_to_follow(1, 0, 0);
}

TEST(Estimator, AZoomIsFollowedWithinThreeSeconds) {
  expect_to_follow(1.8, 0.6, 2);
  expect_to_follow(0.7, 1.4, 1);
}

TEST(Estimator, MotionFindsAnOpticalCentreOffTheMiddle) {
  for (const Lens lens : {Lens{1.5, 0.6, 0.5}, Lens{1, 0.42, 0.6}, Lens{1.5, 0.5, 0.5}}) {
    Camera camera{.lens = lens};
    Screening screening;
    EXPECT_NEAR(screening.pan(8, camera, world<2>()).last, lens.corner_loss, 0.12);
    const devignette_estimate estimate = screening.filter.estimate();
    EXPECT_LT(
        std::hypot(estimate.center_x - lens.center_x, (estimate.center_y - lens.center_y) * 9 / 16),
        0.02)
        << estimate.center_x << ", " << estimate.center_y;
  }
}

TEST(Estimator, ACentreThatTheUserGaveStays) {
  Camera camera{.lens = {1.5, 0.6, 0.5}};
  Screening screening("center_x=0.5");
  screening.pan(5, camera, world<2>());
  EXPECT_EQ(screening.filter.estimate().center_x, 0.5);

  Screening told("center_x=0.6");
  EXPECT_NEAR(told.pan(3, camera, world<2>()).last, 1.5, 0.08);
}

TEST(Estimator, TheFrameRateDoesNotChangeTheGainAtAnyTime) {
  Camera camera{.lens = {1.5}, .width = 240, .height = 136};
  Screening film("", 24);
  Screening video("", 60);
  for (int step = 0; step < 6; ++step) {
    EXPECT_NEAR(film.pan(0.5, camera, world<2>()).last, video.pan(0.5, camera, world<2>()).last,
                0.05)
        << step;
  }
}

TEST(Estimator, ASeekKeepsWhatWasLearnt) {
  Camera camera{.lens = {1.5}};
  Screening screening;
  const double settled = screening.pan(4, camera, world<2>()).last;
  devignette_flush(screening.filter.get());
  for (int frame = 0; frame < 10; ++frame) {
    EXPECT_NEAR(screening.filter.show(camera.pan(world<2>(), 20 + frame / 5.0), frame / 5.0),
                settled, 0.05);
  }
}

}  // namespace
}  // namespace dv::test
