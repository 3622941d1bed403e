// An image circle is found in spite of what is printed around it, and only where there is one.
#include <gmock/gmock.h>

#include <numbers>

#include "core/scene/picture_area.h"
#include "core/thumbnail/reducer.h"
#include "tests/core/calibrate/flat_fields.h"

namespace dv::test {
namespace {

/// The linear light of an 8-bit code.
double light_of(double code) { return std::pow(code / 255, 2.4); }

PictureArea area_of(const Field& field, double noise = 1, const PictureArea& previous = {}) {
  const Picture picture = shoot(field, kWebcam, noise);
  Reducer reducer;
  reducer.gather(picture.format, picture.frame);
  return find_picture_area(reducer.develop(), {}, previous);
}

/// A circle that the frame's top and bottom cut.
struct AllSky {
  Rgb operator()(double x, double y) const {
    const bool in_corner = std::min(x, 1 - x) < label_size && std::min(y, 1 - y) < 1.5 * label_size;
    const bool on_stroke = solid || std::sin(400 * x) * std::sin(170 * y) > 0;
    if (in_corner && on_stroke) return grey(label);
    const double r = radius(x, y, center_x) / circle;
    return grey(light_of(surround) + (r < 1 ? sky * natural(r, 0.5) : 0));
  }

  double circle = 0.62;  ///< Half-diagonals.
  double center_x = 0.5;
  double sky = kWall;
  double surround = 7;       ///< A code.
  double label_size = 0.12;  ///< A share of the width, in each corner.
  double label = 1;
  bool solid = false;
};

const std::array kLabelledSkies{
    AllSky{},
    AllSky{.label_size = 0.2},
    AllSky{.solid = true},
    AllSky{.label = 0.1, .solid = true},
    AllSky{.circle = 0.8},  // The labels touch the rim.
    AllSky{.surround = 34},
    AllSky{.surround = 25, .label = 0, .solid = true},
};

TEST(ImageCircle, IsFoundAmongLabels) {
  for (size_t i = 0; i < kLabelledSkies.size(); ++i) {
    for (const double noise : {1, 5}) {
      const PictureArea area = area_of(kLabelledSkies[i], noise);
      EXPECT_TRUE(area.round) << i << " " << noise;
      EXPECT_NEAR(area.radius, kLabelledSkies[i].circle + 0.01, 0.015) << i << " " << noise;
    }
  }
}

TEST(ImageCircle, IsFoundAtNight) {
  EXPECT_NEAR(area_of(AllSky{.sky = light_of(25)}).radius, 0.63, 0.015);
}

TEST(ImageCircle, OutlastsDarknessButNotAFullPicture) {
  const PictureArea known = area_of(AllSky{});
  EXPECT_TRUE(area_of(AllSky{.sky = 0}, 1, known).round);
  EXPECT_FALSE(area_of(plain, 1, known).round);
}

TEST(ImageCircle, OutlastsFlareOnItsSurround) {
  const AllSky flared{.surround = 50};
  ASSERT_FALSE(area_of(flared).round);
  EXPECT_TRUE(area_of(flared, 1, area_of(AllSky{})).round);
}

TEST(ImageCircle, OutlastsFlareThatHidesHalfItsRim) {
  const auto flared = [](double x, double y) {
    return x < 0.5 ? AllSky{.surround = 50, .label_size = 0}(x, y) : grey(kWall / 2);
  };
  ASSERT_FALSE(area_of(flared).round);
  EXPECT_TRUE(area_of(flared, 1, area_of(AllSky{})).round);
}

TEST(ImageCircle, ASmoothLensHasNoneHoweverDarkTheScene) {
  // The first two are FFmpeg's vignette at PI/4 and PI/3.6, which scales code values by cos⁴.
  const std::array<std::function<double(double)>, 4> lenses{
      [](double r) { return std::pow(std::cos(r * std::numbers::pi / 4), 4 * 2.4); },
      [](double r) { return std::pow(std::cos(r * std::numbers::pi / 3.6), 4 * 2.4); },
      [](double r) { return 1 / (1 + std::pow(r / 0.85, 10)); },
      [](double r) { return natural(r, 0.35); }};
  for (size_t i = 0; i < lenses.size(); ++i) {
    for (const double code : {20, 35, 60, 100, 180}) {
      const auto scene = [&](double x, double y) {
        return grey(light_of(code) * lenses[i](radius(x, y)));
      };
      EXPECT_FALSE(area_of(scene).round) << i << " " << code;
    }
  }
}

TEST(ImageCircle, TheGainOnANightSkyNeverFallsOutward) {
  const Picture sky = shoot([](double x, double y) {
    const bool star = std::sin(900 * x * y) * std::sin(700 * x) > 0.999;
    return grey(star ? 0.2 : light_of(35) * natural(radius(x, y), 0.35));
  });
  Handle filter("model=auto");
  for (int i = 0; i < 20; ++i) filter.show(sky, i / 5.0);
  const Picture out = filter.process(sky);
  double greatest = 1;
  for (int step = 0; step < 90; ++step) {
    const int x = 160 + step * 16 / 9;
    const double gain = out.rgb(x, 90 + step)[1] / sky.rgb(x, 90 + step)[1];
    ASSERT_GT(gain, greatest - 0.005) << step;
    greatest = std::max(greatest, gain);
  }
}

/// The greatest change of a code, a little outside the circle and beyond.
double change_in_surround(const AllSky& sky, const Picture& in, const Picture& out) {
  double change = 0;
  for (int y = 0; y < in.height(); ++y) {
    for (int x = 0; x < in.width(); ++x) {
      const double r = radius((x + 0.5) / in.width(), (y + 0.5) / in.height(), sky.center_x);
      if (r > sky.circle + 0.02)
        change = std::max(change, std::abs(out.code(0, x, y) - in.code(0, x, y)));
    }
  }
  return change;
}

TEST(ImageCircle, ItsSurroundAndLabelsStayAsTheyAre) {
  const AllSky sky{.label = 0.3};
  const Picture in = shoot(sky, kWebcam, 1);
  for (const char* options : {"model=auto", "model=natural:fov=140"}) {
    Handle filter(options);
    for (int i = 0; i < 20; ++i) filter.show(in, i / 5.0);
    const Picture out = filter.process(in);
    EXPECT_LE(change_in_surround(sky, in, out), 1) << options;
    EXPECT_GT(out.code(0, 490, 180), in.code(0, 490, 180) + 5) << options;
  }
}

TEST(ImageCircle, AProfileSparesItsSurroundFromItsFirstFrameToItsLast) {
  const char* const profile = R"({"format": "devignette-profile", "version": 1, "aspect": 1.7778,
      "confidence": 1, "center_x": 0.5, "center_y": 0.5, "squeeze": 1, "reach": 1,
      "curve": [1, 0.7, 0.2]})";
  const Picture full = shoot([](double, double) { return grey(kWall); }, kWebcam, 1);
  Handle whole("model=profile");
  whole.set_profile(profile);
  whole.process(full);
  for (const AllSky& sky : kLabelledSkies) {
    const Picture in = shoot(sky, kWebcam, 1);
    Handle piece("model=profile");
    piece.set_profile(profile);
    const Picture out = whole.process(in);
    EXPECT_LE(change_in_surround(sky, in, out), 1);
    EXPECT_GT(out.code(0, 490, 180), in.code(0, 490, 180) + 5);
    EXPECT_TRUE(out == piece.process(in));
  }
}

TEST_F(Calibrate, AFlatFieldMayHaveLabelsAroundItsCircle) {
  std::vector<AllSky> skies(kLabelledSkies.begin(), kLabelledSkies.end());
  skies.push_back({.center_x = 0.54});
  for (size_t i = 0; i < skies.size(); ++i) {
    SCOPED_TRACE(i);
    const Picture flat = shoot(skies[i], kWebcam, 1);
    const devignette_calibration result = calibrate({flat});
    EXPECT_THAT(result.message, testing::HasSubstr("lit circle"));
    const Picture out = filter.process(flat);
    EXPECT_LE(change_in_surround(skies[i], flat, out), 1);
    EXPECT_NEAR(out.code(0, 490, 180), out.code(0, 320, 180), 4);
  }
}

}  // namespace
}  // namespace dv::test
