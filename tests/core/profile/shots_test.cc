#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "core/error.h"
#include "core/profile/shots_file.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/scratch_folder.h"

namespace dv::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

/// The sample has a lens of one stop, which from 2 s changes into one of two, and a cut at 4 s.
class ShotsFile : public InScratchFolder {
 protected:
  void SetUp() override {
    InScratchFolder::SetUp();
    put("shots.json", text_);
  }

  std::string refusal(std::string_view from, std::string_view to) const {
    put("edited.json", std::string(text_).replace(text_.find(from), from.size(), to));
    try {
      load_shots("edited.json");
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  }

  const std::string text_ = content(
      (std::filesystem::path(TWO_LENS_PROFILE).parent_path() / "shots-version-1.json").string());
  const Picture picture_{{.width = 64, .height = 36}};
};

TEST_F(ShotsFile, EachFrameGetsTheEstimateForItsTimeInAnyOrder) {
  Handle filter("shots=shots.json");
  EXPECT_NEAR(filter.show(picture_, 3.96), 2, 1e-4);
  EXPECT_NEAR(filter.show(picture_, 0), 1, 1e-4);
  EXPECT_EQ(filter.show(picture_, 4), 0);
  EXPECT_NEAR(filter.estimate().confidence, 0.3, 1e-6);
  filter.set("time_offset=-2.04");
  EXPECT_NEAR(filter.show(picture_, 4), 1, 1e-4);
  EXPECT_EQ(filter.estimate().analyses, 0);
  EXPECT_THAT(filter.warnings, IsEmpty());
}

TEST_F(ShotsFile, AChangeWithinASceneHasNoStep) {
  const Shots shots = load_shots("shots.json");
  double last = 1;
  for (int frame = 49; frame < 100; ++frame) {
    const double loss = shots.at(frame * 0.04).falloff.corner_loss();
    EXPECT_GE(loss, last - 1e-4) << frame;
    EXPECT_LT(loss, last + 0.06) << frame;
    last = loss;
  }
  const auto outer = [&](double time) { return shots.at(time).falloff.loss_within(kOuterRadius); };
  EXPECT_NEAR(outer(2.6) - outer(3), -0.2, 1e-3);
}

TEST_F(ShotsFile, ATimeThatIsOffByUnderHalfAFrameChangesNothing) {
  const Shots shots = load_shots("shots.json");
  for (int frame = 0; frame < 150; ++frame) {
    for (const double error : {-0.019, 0.019}) {
      ASSERT_TRUE(shots.at(frame * 0.04 + error) == shots.at(frame * 0.04)) << frame;
    }
  }
}

TEST_F(ShotsFile, AnOddFileStillGivesAFiniteLens) {
  Shots shots = load_shots("shots.json");
  // Halfway between two frames, the later shot has not yet faded in.
  shots.frame_duration = 2;
  EXPECT_NEAR(shots.at(1).falloff.corner_loss(), 1, 1e-4);

  // A change scales this curve's tiny loss, and with it the rise beyond, by millions.
  shots.parts[0].shots[1].change[0].stops = 1;
  shots.parts[0].lenses[1].falloff = Falloff({}, 1, [](double r) {
    return r < 0.9 ? 0.9999999 : r < 1 ? 2 : 1;
  });
  for (const float value : shots.at(2).falloff.curve) ASSERT_TRUE(std::isfinite(value));
}

TEST_F(ShotsFile, AFrameOutsideItGetsTheNearestShotAndOneWarning) {
  Handle filter("shots=shots.json");
  filter.show(picture_, 5.96);
  EXPECT_THAT(filter.warnings, IsEmpty());
  EXPECT_EQ(filter.show(picture_, 6), 0);
  EXPECT_NEAR(filter.show(picture_, -9), 1, 1e-4);
  EXPECT_THAT(filter.warnings, ElementsAre(HasSubstr("frame at 6.000 s")));
}

TEST_F(ShotsFile, ItIsFittedToACropAsAProfileIs) {
  Handle filter("shots=shots.json:crop_width=0.5");
  EXPECT_NEAR(filter.show(picture_, 0), -std::log2(0.75), 1e-4);
}

TEST_F(ShotsFile, NothingIsSavedWhileItIsFollowed) {
  Handle filter("shots=shots.json:save_shots=shots.json:save_profile=lens.json");
  filter.show(picture_, 0);
  filter.finish();
  EXPECT_EQ(content("shots.json"), text_);
  EXPECT_EQ(file_count(), 1);
  EXPECT_THAT(filter.warnings, ElementsAre(HasSubstr("save_profile has no effect"),
                                           HasSubstr("save_shots has no effect")));
}

TEST_F(ShotsFile, TenThousandShotsOfTwoLensesInAFrameComeBackExactly) {
  Shots shots = load_shots("shots.json");
  for (int shot = 3; shot < 10'000; ++shot) {
    shots.parts[0].shots.push_back({shot * 1.92, static_cast<size_t>(shot % 3), shot % 7 != 0, {}});
  }
  shots.lenses = Lenses::kTopBottom;
  shots.parts[1] = {{{0, 0, true, {}}}, {shots.parts[0].lenses[1]}};
  save_shots("long.json", shots);
  const Shots loaded = load_shots("long.json");
  EXPECT_EQ(loaded.parts[0].shots.size(), 10'000);
  for (const double time : {0.0, 2.2, 2.8, 13.5, 9'999.0, 19'198.0, 19'199.0}) {
    EXPECT_TRUE(loaded.at(time) == shots.at(time)) << time;
  }
}

TEST_F(ShotsFile, WhatCouldNotBeReadIsNotWritten) {
  Shots shots = load_shots("shots.json");
  shots.parts[0].shots.resize(100'001, shots.parts[0].shots.back());
  EXPECT_THAT([&] { save_shots("shots.json", shots); },
              ThrowsMessage<Error>(HasSubstr("analyse the stream in parts")));
  EXPECT_EQ(content("shots.json"), text_);
}

TEST_F(ShotsFile, ItIsReadAsTolerantlyAsAProfile) {
  EXPECT_EQ(refusal("{", "\xEF\xBB\xBF// Reel 1\r\n{\"note\": [1],"), "accepted");
  EXPECT_EQ(refusal("frame_duration", "Frame Duration"), "accepted");
}

TEST_F(ShotsFile, DamageIsNamed) {
  for (const auto& [from, to, cause] : {
           std::array{"devignette-shots", "devignette-profile", "is not a devignette shots file"},
           {"\"version\": 1", "\"version\": 2", "version 2 is newer"},
           {"\"end\"", "\"last\"", "the key 'end' is missing"},
           {"0.04", "0", "frame_duration takes numbers from 1e-06"},
           {"\"start\": 4", "\"start\": 1", "shot 3: starts before the shot above it"},
           {"\"lens\": 3", "\"lens\": 4", "shot 3: lens takes numbers from 1 to 3, not 4"},
           {"\"lens\": 3", "\"lens\": 1.5", "shot 3: lens takes a whole number"},
           {"false", "\"no\"", "shot 2: cut takes true or false"},
           {"\"after\": 0", "\"after\": 2", "shot 2: step 2: comes before"},
           {"[1, 1]", "[100, 100]", "lens 3: curve takes numbers from 0 to 4"},
           {"{\"start\": 0, \"lens\": 1}", "7", "shot 1: the key 'start' is missing"},
           {"}]\n}", "", "ends too early"},
       }) {
    EXPECT_THAT(refusal(from, to), HasSubstr(std::string("edited.json: ") + cause));
  }
  EXPECT_THAT([] { Handle("shots=absent.json"); },
              ThrowsMessage<std::exception>(HasSubstr("absent.json: no such file")));
}

TEST_F(ShotsFile, ItReplacesOnlyOtherShots) {
  put("damaged.json", text_.substr(0, 100));
  EXPECT_NO_THROW(Handle("save_shots=damaged.json"));
  for (const std::string& other : {content(TWO_LENS_PROFILE), std::string("\0\0\0 ftyp", 8)}) {
    put("other.json", other);
    EXPECT_THAT([] { Handle("save_shots=other.json"); },
                ThrowsMessage<std::exception>(HasSubstr("is not a shots file")));
  }
  EXPECT_THAT([] { Handle("save_shots=new.json:save_profile=./new.json").check(); },
              ThrowsMessage<std::exception>(HasSubstr("the same file")));
}

}  // namespace
}  // namespace dv::test
