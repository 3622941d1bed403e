#include <gmock/gmock.h>

#include <atomic>
#include <string>
#include <vector>

#include "obs-plugin/status_line.h"
#include "tests/obs-plugin/fixture.h"

namespace dv::test {
namespace {

using testing::ElementsAre;

TEST_F(Obs, PropertiesArePlainFirstAndFollowTheOptionTable) {
  const auto source = projector(reel);
  const auto filter = attach(source, kPolyJson);
  obs_properties_t* properties = obs_source_properties(filter);
  std::vector<std::string> names;
  for (obs_property_t* p = obs_properties_first(properties); p != nullptr; obs_property_next(&p)) {
    names.emplace_back(obs_property_name(p));
  }
  EXPECT_THAT(names,
              ElementsAre("strength", "model", "caution", "freeze", "status", "refresh", "reset",
                          "calibrate", "calibrate_grid", "show_advanced", "advanced"));

  std::vector<std::string> unlisted;
  for (int row = 0; const devignette_option* option = devignette_option_at(row); ++row) {
    if (obs_properties_get(properties, option->name) == nullptr)
      unlisted.emplace_back(option->name);
  }
  EXPECT_THAT(unlisted, ElementsAre("cadence", "live", "save_shots", "shots", "time_offset"));
  EXPECT_TRUE(obs_property_visible(obs_properties_get(properties, "k1")));
  EXPECT_FALSE(obs_property_visible(obs_properties_get(properties, "fov")));
  for (const char* file : {"profile", "response"}) {
    EXPECT_EQ(obs_property_get_type(obs_properties_get(properties, file)), OBS_PROPERTY_PATH);
  }
  for (const char* fraction : {"black_level", "white_level", "crop_x", "crop_width"}) {
    obs_property_t* slider = obs_properties_get(properties, fraction);
    EXPECT_LE(obs_property_float_max(slider), 1) << fraction;
    EXPECT_LE(obs_property_float_step(slider), 1.0 / 4096) << fraction;
  }

  const OBSDataAutoRelease settings = obs_data_create();
  obs_data_set_string(settings, "model", "auto");
  for (const char* profile : {"", "apertures.json"}) {
    obs_data_set_string(settings, "profile", profile);
    obs_property_modified(obs_properties_get(properties, "profile"), settings);
    EXPECT_EQ(obs_property_visible(obs_properties_get(properties, "aperture")), *profile != '\0');
  }
  obs_properties_destroy(properties);
}

TEST_F(Obs, ANewStatusRebuildsTheSheetOnceAndTheButtonRenewsItInPlace) {
  reel.pictures = {Pixels(size_t{kWidth} * kHeight * 4, 0)};
  const auto source = projector(reel);
  const auto filter = attach(source, "{}");
  air(source);
  std::atomic<int> rebuilt = 0;
  const OBSSignal counter(
      obs_source_get_signal_handler(filter), "update_properties",
      [](void* count, calldata_t*) { ++*static_cast<std::atomic<int>*>(count); }, &rebuilt);
  obs_properties_t* shown = obs_source_properties(filter);
  obs_property_t* status = obs_properties_get(shown, "status");
  EXPECT_THAT(obs_property_description(status), testing::StartsWith("Status: learning"));
  EXPECT_FALSE(obs_property_visible(obs_properties_get(shown, "advanced")));

  change(filter, kPolyJson);
  constexpr int kPatience = 100;
  for (int i = 0; i < kPatience && rebuilt == 0; ++i) output();
  EXPECT_EQ(line_of(filter, "status"), "Status: sure, corners +1.0 stops");

  change(filter, R"({"strength": 0.5, "show_advanced": true})");
  output();
  EXPECT_TRUE(obs_property_button_clicked(obs_properties_get(shown, "refresh"), filter));
  EXPECT_STREQ(obs_property_description(status), "Status: sure, corners +0.5 stops");
  obs_properties_apply_settings(shown, OBSDataAutoRelease(obs_source_get_settings(filter)));
  EXPECT_TRUE(obs_property_visible(obs_properties_get(shown, "advanced")));
  EXPECT_EQ(rebuilt, 1);
  obs_properties_destroy(shown);
}

// It takes ten seconds to become unsure, which OBS's clock cannot be made to skip.
class StatusLineTest : public testing::Test {
 protected:
  static constexpr devignette_verdict kLearning{"learning", "", "found no vignetting"};
  static constexpr devignette_verdict kUnsure{"unsure", "move it", "corners +0.3 stops"};

  StatusLineTest() { line.show(kLearning); }

  int rebuilds_in(int seconds, const devignette_verdict& verdict) {
    constexpr int kRate = 30;
    int rebuilds = 0;
    for (int i = 0; i < seconds * kRate; ++i)
      rebuilds += line.is_due(verdict, 1.0F / kRate) ? 1 : 0;
    return rebuilds;
  }

  obs::StatusLine line;
};

TEST_F(StatusLineTest, AnUnsureEstimateComesOnceWithItsAdvice) {
  EXPECT_EQ(rebuilds_in(10, kUnsure), 1);
  EXPECT_EQ(line.show(kUnsure), "Status: unsure, corners +0.3 stops\nAdvice: move it");
  EXPECT_EQ(rebuilds_in(10, kUnsure), 0);
}

TEST_F(StatusLineTest, NeitherANewFigureNorAFleetingStatusRebuildsTheSheet) {
  for (int i = 0; i < 5; ++i) {
    EXPECT_EQ(rebuilds_in(1, kUnsure), 0);
    EXPECT_EQ(rebuilds_in(5, {"learning", "", "corners +0.3 stops"}), 0);
  }
}

TEST_F(StatusLineTest, ItWaitsWhileTheUserEditsOrMayHaveAFileDialogOpen) {
  for (int i = 0; i < 5; ++i) {
    line.note_edit(false);
    EXPECT_EQ(rebuilds_in(1, kUnsure), 0);
  }
  line.note_edit(true);
  EXPECT_EQ(rebuilds_in(60, kUnsure), 0);
  line.note_edit(false);
  EXPECT_EQ(rebuilds_in(2, kUnsure), 1);
}

}  // namespace
}  // namespace dv::test
