// When frames are analysed and how the gain follows. The published estimator judges each frame
// alone, which makes it the right probe.
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <thread>

#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

Picture flat_field(double k1) {
  Picture picture({});
  paint_flat_field(picture, 0.9, k1);
  return picture;
}

class Stream : public testing::Test {
 protected:
  /// Shows `picture` from one time to just before another. Returns the last corner loss.
  static double play(Handle& filter, const Picture& picture, int from, int to, int rate = 25) {
    double loss = 0;
    for (int i = from * rate; i < to * rate; ++i) loss = filter.show(picture, 1.0 * i / rate);
    return loss;
  }

  const Picture mild_ = flat_field(-0.2);
  const Picture strong_ = flat_field(-0.6);
  const double mild_loss_ = Handle("estimator=rbc").show(mild_, 0);
  const double strong_loss_ = Handle("estimator=rbc").show(strong_, 0);
};

TEST_F(Stream, FiveFramesASecondAreAnalysedAtAnyFrameRate) {
  for (const int rate : {12, 24, 25, 60}) {
    Handle filter("estimator=rbc");
    play(filter, mild_, 0, 4, rate);
    filter.finish();
    EXPECT_EQ(filter.estimate().analyses, 20) << rate;
  }
}

TEST_F(Stream, TheCadenceCarriesOnThroughBadTimestamps) {
  const std::function<double(int)> clocks[] = {
      [](int) { return NAN; },                         // missing
      [](int) { return 7.0; },                         // stuck
      [](int i) { return -i / 25.0; },                 // backward
      [](int i) { return i % 30 / 25.0; },             // looping
      [](int i) { return (i + i % 2 * 0.8) / 25.0; },  // variable
  };
  for (const auto& clock : clocks) {
    Handle filter("estimator=rbc");
    for (int i = 0; i < 100; ++i) filter.show(mild_, clock(i));
    filter.finish();
    EXPECT_NEAR(filter.estimate().analyses, 20, 1) << &clock - clocks;
  }
}

TEST_F(Stream, KeyframeCadenceFollowsTheCodec) {
  Handle filter("estimator=rbc:cadence=keyframes:smoothing=0");
  Picture key(strong_);
  key.frame.flags = DEVIGNETTE_FRAME_KEY;
  filter.show(mild_, 0);
  EXPECT_EQ(play(filter, strong_, 1, 3), mild_loss_);
  filter.show(key, 3);
  EXPECT_EQ(filter.show(mild_, 3.25), strong_loss_);
  EXPECT_EQ(filter.estimate().analyses, 2);
}

TEST_F(Stream, TheGainFollowsWithTheTimeConstantAtAnyFrameRate) {
  for (const int rate : {24, 60}) {
    Handle filter("estimator=rbc:smoothing=2");
    play(filter, mild_, 0, 10, rate);
    play(filter, strong_, 10, 12, rate);
    const double corner = std::exp2(-filter.show(strong_, 12.2));  // Analysis takes an interval.
    const double from = std::exp2(-mild_loss_);
    const double to = std::exp2(-strong_loss_);
    EXPECT_NEAR((corner - to) / (from - to), std::exp(-1), 0.01) << rate;
  }
}

TEST_F(Stream, EveryRunGivesTheSameResult) {
  const auto run = [&](bool dawdle) {
    Handle filter("estimator=rbc");
    std::vector<double> losses;
    for (int i = 0; i < 40; ++i) {
      losses.push_back(filter.show(i % 7 < 3 ? mild_ : strong_, i / 25.0));
      if (dawdle) std::this_thread::sleep_for(std::chrono::milliseconds(3));
    }
    return losses;
  };
  EXPECT_EQ(run(false), run(true));
}

TEST_F(Stream, LiveDoesNotWaitEvenForTheFirstFrame) {
  Handle filter("estimator=rbc:live=on");
  EXPECT_EQ(filter.show(strong_, 0), 0);
  filter.finish();
  EXPECT_EQ(filter.estimate().corner_loss, strong_loss_);
}

TEST_F(Stream, FreezeHoldsTheEstimateUntilItIsLifted) {
  Handle filter("estimator=rbc");
  play(filter, mild_, 0, 1);
  filter.set("freeze=on");
  EXPECT_EQ(play(filter, strong_, 1, 3), mild_loss_);
  filter.set("freeze=off");
  EXPECT_NEAR(play(filter, strong_, 3, 9), strong_loss_, 0.01);
}

TEST_F(Stream, AFlushKeepsTheEstimateAndAResetDropsIt) {
  Handle filter("estimator=rbc");
  play(filter, mild_, 0, 5);
  devignette_flush(filter.get());
  EXPECT_NEAR(filter.show(strong_, 600), mild_loss_, 1e-6);
  devignette_reset(filter.get());
  EXPECT_EQ(filter.show(strong_, 600.04), strong_loss_);
}

TEST_F(Stream, TheEstimateOutlivesAChangeOfSizeAndFormat) {
  Picture other({.layout = DEVIGNETTE_LAYOUT_YUYV, .width = 1280, .height = 720});
  paint_flat_field(other, 0.9, -0.6);
  Handle filter("estimator=rbc");
  play(filter, strong_, 0, 1);
  EXPECT_NEAR(play(filter, other, 1, 3), strong_loss_, 0.05);
}

}  // namespace
}  // namespace dv::test
