#include <devignette/source.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <lensfun.h>

#include <cmath>

#include "core/error.h"
#include "tests/core/support/comma_locale.h"
#include "tests/core/support/handle.h"
#include "tests/core/support/scratch_folder.h"

namespace dv::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using testing::ThrowsMessage;

using Lensfun = InScratchFolder;

constexpr int kWidth = 1920;

/// The gains with which liblensfun itself corrects row `y` of a picture.
std::vector<float> own_gains(const lfLens& lens, float crop, int height, int y, float focal,
                             float aperture) {
  lfModifier modifier(&lens, crop, kWidth, height);
  EXPECT_TRUE(modifier.Initialize(&lens, LF_PF_F32, focal, aperture, 10, 1, lens.Type,
                                  LF_MODIFY_VIGNETTING, false));
  std::vector<float> row(kWidth, 1);
  modifier.ApplyColorModification(row.data(), 0, y, kWidth, 1, LF_CR_1(INTENSITY), 0);
  return row;
}

/// Our gains, read off a corrected picture of linear light.
std::vector<float> our_gains(Handle& filter, int height) {
  std::vector<float> pixels(static_cast<size_t>(kWidth) * height, 1);
  devignette_frame frame{};
  frame.layout = DEVIGNETTE_LAYOUT_GRAY;
  frame.depth = 32;
  frame.width = kWidth;
  frame.height = height;
  frame.planes[0] = pixels.data();
  frame.strides[0] = kWidth * sizeof(float);
  EXPECT_EQ(devignette_process(filter.get(), &frame, &frame, nullptr), DEVIGNETTE_OK);
  return pixels;
}

/// `crop` is that of the picture's own diagonal, which is what liblensfun takes.
double worst_error(const lfLens& lens, const std::string& options, float crop, int height) {
  // Between the measured settings, so that liblensfun interpolates.
  const float focal = std::lerp(lens.MinFocal, lens.MaxFocal, 0.3F);
  const float aperture = (*lens.CalibVignetting)->Aperture * 1.2F;
  Handle filter(join("model=lensfun:max_gain=64:focus_distance=10:focal_length=", focal,
                     ":aperture=", aperture, options));
  EXPECT_EQ(devignette_set(filter.get(), "lens", lens.Model, nullptr), DEVIGNETTE_OK) << lens.Model;
  const std::vector<float> ours = our_gains(filter, height);
  double worst = 0;
  for (const int y : {0, height / 5, height / 2, height - 1}) {
    const std::vector<float> theirs = own_gains(lens, crop, height, y, focal, aperture);
    for (int x = 0; x < kWidth; ++x) {
      worst = std::max(worst, std::abs(ours[y * kWidth + x] / theirs[x] - 1.0));
    }
  }
  return worst;
}

/// Those with vignetting, whose name no other entry has.
std::vector<const lfLens*> measured_lenses(const lfDatabase& database) {
  std::vector<const lfLens*> all;
  for (const lfLens* const* next = database.GetLenses(); *next != nullptr; ++next) {
    all.push_back(*next);
  }
  std::vector<const lfLens*> lenses;
  for (const lfLens* lens : all) {
    const auto namesake = [&](const lfLens* other) {
      return strcasecmp(other->Model, lens->Model) == 0;
    };
    if (lens->CalibVignetting != nullptr && std::ranges::count_if(all, namesake) == 1) {
      lenses.push_back(lens);
    }
  }
  std::ranges::sort(lenses, {}, [](const lfLens* lens) { return std::string_view(lens->Model); });
  return lenses;
}

/// The lens that `option` leads to, measured or not, or else the error.
std::string lens_for(const char* option, const std::string& text) {
  Handle filter("model=lensfun");
  devignette_error error{};
  devignette_source* source = nullptr;
  if (devignette_set(filter.get(), option, text.c_str(), &error) != DEVIGNETTE_OK ||
      devignette_source_create(filter.get(), 0, &source, &error) != DEVIGNETTE_OK) {
    const std::string message = error.message;
    const std::string lead = "Lensfun has no vignetting data for '";
    if (!message.starts_with(lead)) return "refused: " + message;
    return message.substr(lead.size(), message.rfind("'; ") - lead.size());
  }
  const std::string lens = devignette_source_describe(source)->lens;
  devignette_source_destroy(source);
  return lens;
}

// First, since the database is read once in a process.
TEST_F(Lensfun, LoadsUnderADecimalCommaAndLeavesIt) {
  const CommaLocale locale;
  Handle filter("model=lensfun:lens=Sony E 16mm f/2.8:aperture=2.8:focus_distance=0.25");
  EXPECT_STREQ(std::localeconv()->decimal_point, ",");
  filter.process(Picture(PictureSpec().sized(96, 64)));
  EXPECT_NEAR(devignette_get_falloff(filter.get(), 1), 1 - 1.8891 + 1.7993 - 0.7326, 1e-3);
}

TEST_F(Lensfun, TwentyLensesAreWithinHalfAPerCentOfLiblensfun) {
  lfDatabase database;
  ASSERT_EQ(database.Load(), LF_NO_ERROR);
  const std::vector<const lfLens*> lenses = measured_lenses(database);
  constexpr size_t kLenses = 20;
  ASSERT_GE(lenses.size(), kLenses);
  double worst = 0;
  for (size_t i = 0; i < kLenses; ++i) {
    const lfLens& lens = *lenses[i * lenses.size() / kLenses];
    const int height = static_cast<int>(std::lround(kWidth / lens.AspectRatio));
    const double error = worst_error(lens, "", lens.CropFactor, height);
    EXPECT_LT(error, 0.005) << lens.Model;
    worst = std::max(worst, error);
  }
  RecordProperty("worst_error", join(worst));
}

TEST_F(Lensfun, VideoIsACentreCropOfTheCamerasSensor) {
  lfDatabase database;
  ASSERT_EQ(database.Load(), LF_NO_ERROR);
  const auto lenses = measured_lenses(database);
  const auto full_frame = std::ranges::find_if(
      lenses, [](const lfLens* lens) { return lens->CropFactor == 1 && lens->AspectRatio == 1.5; });
  ASSERT_NE(full_frame, lenses.end());
  // 16:9 keeps the width of a sensor of 36 x 24 mm.
  const float video = std::hypot(36.0F, 24.0F) / std::hypot(36.0F, 20.25F);
  EXPECT_LT(worst_error(**full_frame, "", video, 1080), 0.005);
  EXPECT_LT(worst_error(**full_frame, ":camera=Sony ILCE-6000", 1.534F * video, 1080), 0.005);
  EXPECT_LT(worst_error(**full_frame, ":sensor_width=18", 2 * video, 1080), 0.005);
}

TEST_F(Lensfun, ANameThatIsNotOneLensListsTheNearestAndChangesNothing) {
  Handle filter("model=lensfun:aperture=4:lens=16MM  F2.8 e sony");
  const Picture picture(PictureSpec().sized(96, 64));
  const double before = filter.show(picture, 0);
  EXPECT_GT(before, 1);
  EXPECT_THAT([&] { filter.set("lens=Sonny E 16mm f/2.8"); },
              ThrowsMessage<std::runtime_error>(HasSubstr("the nearest are 'Sony E 16mm f/2.8'")));
  EXPECT_THAT([&] { filter.set("lens=canon 50mm"); },
              ThrowsMessage<std::runtime_error>(AllOf(HasSubstr("fits"), HasSubstr("EF 50mm"))));
  EXPECT_THAT([&] { filter.set("camera=Canon EOS 5E"); },
              ThrowsMessage<std::runtime_error>(HasSubstr("'Canon EOS 5D'")));
  EXPECT_THROW(filter.set("lens=Canon EF 105mm f/3.5-5.6 IS STM"), std::runtime_error)
      << "a zoom is not the prime at its long end";
  EXPECT_EQ(filter.show(picture, 1), before);
}

TEST_F(Lensfun, EveryLensIsFoundByItsOwnName) {
  std::vector<std::string> names;
  const auto collect = [](void* list, const devignette_lensfun_entry* entry) {
    if (entry->is_camera == 0) static_cast<decltype(&names)>(list)->emplace_back(entry->name);
  };
  ASSERT_EQ(devignette_search_lensfun("", collect, &names, nullptr), DEVIGNETTE_OK);
  ASSERT_GT(names.size(), 500U);
  for (const std::string& name : names) EXPECT_EQ(lens_for("lens", name), name);
}

TEST_F(Lensfun, TheNameThatACameraWritesWinsOverLongerOnes) {
  const std::vector<std::pair<std::string, std::string>> names{
      {"EF24-105mm f/4L IS USM", "Canon EF 24-105mm f/4L IS USM"},
      {"EF24-105mm f/4L IS II USM", "Canon EF 24-105mm f/4L IS II USM"},
      {"EF-S18-55mm f/3.5-5.6 IS", "Canon EF-S 18-55mm f/3.5-5.6 IS"},
      {"EF70-200mm f/2.8L USM", "Canon EF 70-200mm f/2.8L USM"},
      {"AF-S NIKKOR 50mm f/1.8G", "Nikon AF-S Nikkor 50mm f/1.8G"},
      {"DT 16-105mm F3.5-5.6", "Sony AF DT 16-105mm f/3.5-5.6"},
      {"FE 85mm F1.8", "Sony FE 85mm f/1.8"},
      {"XF56mmF1.2 R", "Fujifilm XF56mmF1.2 R"},
      {"OLYMPUS M.14-150mm F4.0-5.6", "Olympus M.Zuiko Digital ED 14-150mm f/4.0-5.6"},
      {"LUMIX G 20/F1.7", "Panasonic Lumix G 20mm f/1.7 Asph."},
      {"18-35mm F1.8 DC HSM | Art 013", "Sigma 18-35mm f/1.8 DC HSM [A]"},
  };
  for (const auto& [written, lens] : names) {
    EXPECT_EQ(lens_for("lens", written), lens);
    EXPECT_EQ(lens_for("lens", "exif:" + written), lens);
  }
}

TEST_F(Lensfun, ANameFromExifMustBeWhole) {
  // Each is some other lens than the only one whose name has its words.
  for (const std::string written :
       {"E 35mm F1.8", "OLYMPUS M.75-300mm F4.8-6.7", "35mm f/1.4G", "35mm F1.7"}) {
    EXPECT_THAT(lens_for("lens", written), testing::Not(StartsWith("refused")));
    EXPECT_THAT(lens_for("lens", "exif:" + written),
                AllOf(StartsWith("refused"), HasSubstr("'" + written + "'")));
  }
  EXPECT_THAT(lens_for("camera", "exif:Sony DSC-RX100F"), HasSubstr("has no camera"));
}

TEST_F(Lensfun, ACompactCameraHasItsLensWithoutAConverter) {
  EXPECT_EQ(lens_for("camera", "FUJIFILM X100V"), "Fujifilm X100V & compatibles (Standard)");
  EXPECT_THAT(lens_for("camera", "exif:Panasonic DMC-LX7"), HasSubstr("DMC-LX7 &"));
}

TEST_F(Lensfun, WhatMustBeGuessedDrawsAWarning) {
  Handle filter("model=lensfun");
  EXPECT_EQ(devignette_check(filter.get(), nullptr), DEVIGNETTE_ERROR_OPTION);
  filter.set("lens=Sony E 16mm f/2.8:camera=Canon EOS 5D");
  EXPECT_EQ(devignette_check(filter.get(), nullptr), DEVIGNETTE_OK);
  EXPECT_THAT(filter.warnings, ElementsAre(HasSubstr("aperture is not given, so f/2.8 is assumed"),
                                           HasSubstr("measured on a smaller sensor")));
}

TEST_F(Lensfun, ACropIsAShareOfTheWholeSensor) {
  Handle filter("model=lensfun:lens=Sony E 16mm f/2.8:aperture=2.8");
  const std::vector<float> sensor = our_gains(filter, 1280);
  // Half the width, and so 540 of its rows, from the top.
  filter.set("crop_height=0.421875:crop_y=0");
  EXPECT_NEAR(our_gains(filter, 1080)[0], sensor[480], 0.004);
}

}  // namespace
}  // namespace dv::test
