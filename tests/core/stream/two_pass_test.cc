#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "core/profile/shots_file.h"
#include "tests/core/support/scratch_folder.h"
#include "tests/core/support/screening.h"

namespace dv::test {
namespace {

constexpr int kRate = 10;

/// Three shots, whose cuts fall between the frames that are analysed.
class TwoPasses : public testing::Test {
 protected:
  static constexpr std::array kLosses = {1.6, 0.5, 1.6};
  static constexpr std::array kSeconds = {4.5, 5.0, 3.5};

  Screening::Losses play(Screening& screening, int shot) {
    Camera camera{.lens = {kLosses[shot]}};
    return screening.play(kSeconds[shot],
                          [&](double time) { return camera.pan(world_, time + 31 * shot); });
  }

 private:
  World world_{5};
};

TEST_F(TwoPasses, EveryShotHasItsFinalEstimateFromItsFirstFrameToItsLast) {
  Screening screening("", kRate);
  screening.begin_pass(1);
  for (int shot = 0; shot < 3; ++shot) play(screening, shot);
  screening.begin_pass(2);
  for (int shot = 0; shot < 3; ++shot) {
    const auto losses = play(screening, shot);
    EXPECT_EQ(losses.lowest, losses.highest) << shot;
    EXPECT_NEAR(losses.last, kLosses[shot], 0.08) << shot;
  }
}

TEST_F(TwoPasses, TheFirstListsEachLensAndEndsOnTheOneLongestInUse) {
  Screening screening("", kRate);
  screening.begin_pass(1);
  for (const int shot : {1, 0, 1}) play(screening, shot);
  EXPECT_TRUE(screening.filter.lenses().empty());
  play(screening, 2);
  screening.filter.finish();

  const auto lenses = screening.filter.lenses();
  ASSERT_EQ(lenses.size(), 2);
  EXPECT_NEAR(lenses[0].corner_loss, 0.5, 0.08);
  EXPECT_NEAR(lenses[0].seconds, 10, 1e-3);
  EXPECT_EQ(lenses[0].first_seen, 0);
  EXPECT_NEAR(lenses[1].corner_loss, 1.6, 0.08);
  EXPECT_NEAR(lenses[1].seconds, 8, 1e-3);
  EXPECT_NEAR(lenses[1].first_seen, 5, 1e-3);
  EXPECT_EQ(lenses[1].shots, 2);
  EXPECT_EQ(screening.filter.estimate().corner_loss, lenses[0].corner_loss);
}

TEST(Passes, TheSecondNeedsTheFirst) {
  using testing::HasSubstr;
  using testing::ThrowsMessage;
  Handle filter;
  EXPECT_THAT([&] { filter.begin_pass(2); }, ThrowsMessage<std::exception>(HasSubstr("pass 1")));
  EXPECT_THAT([&] { filter.begin_pass(3); }, ThrowsMessage<std::exception>(HasSubstr("no pass 3")));
  filter.begin_pass(1);
  devignette_reset(filter.get());
  EXPECT_THAT([&] { filter.begin_pass(2); }, ThrowsMessage<std::exception>(HasSubstr("pass 1")));
}

TEST(Passes, AnEmptyFirstLeavesThePictureAlone) {
  Camera camera{.lens = {1}};
  Screening screening;
  screening.begin_pass(1);
  screening.begin_pass(2);
  EXPECT_EQ(screening.stare(1, camera, [](int, int) { return Rgb{0.5, 0.5, 0.5}; }).highest, 0);
}

/// Plays two scenes with a cut between them, and saves their shots.
class SavedShots : public InScratchFolder {
 protected:
  static Shots saved(std::string_view options, const std::vector<double>& times, size_t cut) {
    Camera camera{.lens = {1}};
    const std::array pictures{camera.shoot(scene(world<5>(), 0)),
                              camera.shoot(scene(world<5>(), 3))};
    Handle filter("save_shots=shots.json");
    filter.set(options);
    for (size_t i = 0; i < times.size(); ++i) filter.show(pictures[i >= cut], times[i]);
    filter.finish();
    return load_shots("shots.json");
  }

  static std::vector<double> steady(int frames, double rate) {
    std::vector<double> times(frames);
    for (int i = 0; i < frames; ++i) times[i] = i / rate;
    return times;
  }
};

TEST_F(SavedShots, GoByTheTimestampsThoughTheyAreRoundedRepeatedOrMissing) {
  std::vector<double> times = steady(60, 30);
  for (double& time : times) time = 100 + std::round(1000 * time) / 1000;
  times[10] = times[9];
  times.erase(times.begin() + 20);
  const Shots shots = saved("time_offset=5", times, 39);
  ASSERT_EQ(shots.parts[0].shots.size(), 2);
  EXPECT_EQ(shots.start(), 105);
  EXPECT_EQ(shots.parts[0].shots[1].start, 106.333);
  EXPECT_NEAR(shots.end, 107, 0.002);
  EXPECT_NEAR(shots.frame_duration, 1 / 30.0, 1e-4);
}

TEST_F(SavedShots, AreRefusedIfTimeGoesBack) {
  const std::vector<double> reel = steady(15, 10);
  std::vector<double> times = reel;
  times.insert(times.end(), reel.begin(), reel.end());
  EXPECT_THAT([&] { saved("", times, reel.size()); },
              testing::ThrowsMessage<std::exception>(testing::HasSubstr("goes back")));
  EXPECT_EQ(file_count(), 0);
}

TEST(Batch, OneSureRecordingOfAnotherLensDoesNotOutvoteTheRest) {
  Screening screening;
  devignette* filter = screening.filter.get();
  EXPECT_EQ(devignette_add_to_batch(filter, nullptr), DEVIGNETTE_ERROR_OPTION);
  for (int recording = 0; recording < 5; ++recording) {
    Camera camera{.lens = {recording == 1 ? 3.0 : 1.0}};
    screening.begin_pass(1);
    screening.play(recording == 1 ? 3 : 1,
                   [&](double time) { return camera.pan(world<5>(), time + 31 * recording); });
    ASSERT_EQ(devignette_add_to_batch(filter, nullptr), DEVIGNETTE_OK);
  }
  devignette_found_lens lens{};
  std::array<devignette_batch_role, 5> roles{};
  ASSERT_EQ(devignette_finish_batch(filter, &lens, roles.data(), nullptr), DEVIGNETTE_OK);
  EXPECT_EQ(roles[1], DEVIGNETTE_BATCH_DISAGREES);
  EXPECT_EQ(std::ranges::count(roles, DEVIGNETTE_BATCH_AGREES), 4);
  EXPECT_NEAR(lens.corner_loss, 1, 0.08);
  EXPECT_EQ(screening.filter.estimate().corner_loss, lens.corner_loss);
}

}  // namespace
}  // namespace dv::test
