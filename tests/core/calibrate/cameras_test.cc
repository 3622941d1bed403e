// Calibration of what real cameras record: coloured light, tone curves, circles and two lenses.
#include <gmock/gmock.h>

#include "tests/core/calibrate/flat_fields.h"

namespace dv::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;

class Cameras : public Calibrate {
 protected:
  std::string notes() const {
    std::string text(devignette_get_calibration_notes(filter.get(), nullptr, 0), '\0');
    devignette_get_calibration_notes(filter.get(), text.data(), text.size() + 1);
    return text;
  }
};

Field lit(const Field& field, const Rgb& colour) {
  return [=](double x, double y) {
    const Rgb light = field(x, y);
    return Rgb{light[0] * colour[0], light[1] * colour[1], light[2] * colour[2]};
  };
}

/// The range of the first component's codes.
double spread(const Picture& picture) {
  double lowest = INFINITY;
  double highest = 0;
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      lowest = std::min(lowest, picture.code(0, x, y));
      highest = std::max(highest, picture.code(0, x, y));
    }
  }
  return highest - lowest;
}

TEST_F(Cameras, AFlatInWarmLightKeepsGreyNeutral) {
  const devignette_calibration result = calibrate({shoot(lit(pink, {1.6, 0.8, 0.15}), kWebcam, 1)});
  EXPECT_LT(miss(pink, even), 0.03);
  EXPECT_LT(result.uneven_after, 0.03);
  EXPECT_THAT(notes(), IsEmpty());
}

TEST_F(Cameras, AChannelThatCannotBeMeasuredIsNamedAndStillCounts) {
  const devignette_calibration result =
      calibrate({shoot(lit(pink, {1.6, 0.8, 0.018}), kWebcam, 1)});
  EXPECT_THAT(notes(), AllOf(HasSubstr("blue is too dim"), HasSubstr("the curve of red")));
  EXPECT_GT(result.uneven_after, 0.08);
}

TEST_F(Cameras, TheEvennessIsThatUnderMaxGain) {
  const Field deep = [](double x, double y) { return grey(kWall * natural(radius(x, y), 0.1)); };
  const devignette_calibration result = calibrate({shoot(deep)});
  EXPECT_NEAR(result.uneven_after, miss(deep, even), 0.1);
  EXPECT_GT(result.uneven_after, 0.1);
  EXPECT_THAT(result.message, HasSubstr("if max_gain is raised to 16"));
  filter.set("max_gain=16");
  EXPECT_LT(calibrate({shoot(deep)}).uneven_after, 0.01);
}

TEST_F(Cameras, ThreeExposuresThroughAToneCurveAllComeOutEven) {
  struct Camera {
    std::function<double(double)> curve;
    double most_codes;
  };
  // The knots round a sharp knee off.
  const Camera cameras[] = {
      {[](double code) { return code + 0.6 * (code * code * (3 - 2 * code) - code); }, 4},
      {[](double code) { return std::min(code, 0.65 + 0.5 * (code - 0.65)); }, 5}};
  for (const Camera& camera : cameras) {
    const auto wall = [&](double light, double noise) {
      return shoot(
          [&](double x, double y) {
            const double code = std::pow(light * natural(radius(x, y), 0.35), 1 / 2.4);
            return grey(std::pow(camera.curve(code), 2.4));
          },
          kWebcam, noise);
    };
    filter.set("dither=0");
    const devignette_calibration result = calibrate({wall(0.08, 1), wall(0.27, 1), wall(0.75, 1)});
    EXPECT_THAT(notes(), HasSubstr("tone curve"));
    EXPECT_LT(result.uneven_after, 0.04);
    for (const double light : {0.08, 0.16, 0.27, 0.75}) {
      const double codes = spread(filter.process(wall(light, 0)));
      RecordProperty(testing::PrintToString(std::pair(camera.most_codes, light)),
                     static_cast<int>(codes));
      EXPECT_LE(codes, camera.most_codes) << light;
    }
  }
}

TEST_F(Cameras, ExposuresThroughAPowerLawLeaveNoToneCurve) {
  calibrate({shoot(times(plain, 0.2), kWebcam, 1), shoot(plain, kWebcam, 1),
             shoot(times(plain, [](double x, double) { return 1.9 + 0.2 * x; }), kWebcam, 1)});
  EXPECT_THAT(profile(), testing::Not(HasSubstr("tone")));
}

TEST_F(Cameras, ABlackLevelAndALogCurveAreMeasuredInTheirLight) {
  Picture flat(kDeep);
  flat.paint([&](int x, int y) {
    return grey(0.1 + 0.9 * plain((x + 0.5) / kDeep.width, (y + 0.5) / kDeep.height)[0]);
  });
  filter.set("transfer=linear:black_level=0.1");
  EXPECT_NEAR(calibrate({flat}).corner_loss, 1, 0.01);
  EXPECT_LT(spread(filter.process(flat)), 0.005 * 65535);

  flat.paint([&](int x, int y) {
    const double light = plain((x + 0.5) / kDeep.width, (y + 0.5) / kDeep.height)[0];
    return grey((420 + 261.5 * std::log10((light + 0.01) / 0.19)) / 1023);
  });
  filter.set("transfer=slog3:black_level=0");
  EXPECT_NEAR(calibrate({flat}).corner_loss, 1, 0.01);
}

Field fisheye(double surround, double rim) {
  return [=](double x, double y) {
    const double r = radius(x, y);
    return grey(surround + kWall * natural(r / 0.6, 0.5) * std::clamp((0.6 - r) / rim, 0.0, 1.0));
  };
}

TEST_F(Cameras, AnUnlitSurroundIsLeftAlone) {
  for (const auto& [surround, rim] : {std::pair(0.0003, 0.002), {0.008, 0.002}, {0.001, 0.04}}) {
    SCOPED_TRACE(testing::Message() << surround << " " << rim);
    const Picture flat = shoot(fisheye(surround, rim), kWebcam, 0.5);
    const devignette_calibration result = calibrate({flat});
    EXPECT_THAT(result.message, HasSubstr("lit circle"));
    EXPECT_NEAR(result.corner_loss, 1, 0.3);
    const Picture out = filter.process(flat);
    for (const int x : {0, 40, 90}) EXPECT_NEAR(out.code(0, x, 180), flat.code(0, x, 180), 1) << x;
    EXPECT_NEAR(out.code(0, 130, 180), out.code(0, 320, 180), 3);
  }
}

TEST_F(Cameras, AFormulaSparesAnUnlitSurroundToo) {
  const Picture circle = shoot(fisheye(0.0005, 0.002), kWebcam, 0.5);
  filter.set("model=natural:fov=140");
  const Picture out = filter.process(circle);
  EXPECT_NEAR(out.code(0, 5, 5), circle.code(0, 5, 5), 1);
  EXPECT_GT(out.code(0, 130, 180), circle.code(0, 130, 180) + 20);

  const Picture wall = shoot(plain, kWebcam);
  filter.process(wall);
  EXPECT_GT(filter.process(wall).code(0, 5, 5), wall.code(0, 5, 5) + 20);
}

TEST_F(Cameras, EachOfTwoLensesGetsItsOwnCurve) {
  // Each half is 16:9.
  const auto halves = [](bool across) -> Field {
    return [=](double x, double y) {
      double& along = across ? x : y;
      const bool second = along >= 0.5;
      along = 2 * along - (second ? 1 : 0);
      return grey(kWall * natural(radius(x, y, second ? 0.55 : 0.5), second ? 0.35 : 0.6));
    };
  };
  for (const bool across : {true, false}) {
    const PictureSpec spec = across ? kDeep.sized(640, 180) : kDeep.sized(320, 360);
    filter.set(across ? "lenses=side_by_side" : "lenses=top_bottom");
    EXPECT_LT(calibrate({shoot(halves(across), spec)}).uneven_after, 0.01);
    EXPECT_THAT(notes(), HasSubstr(across ? "right lens loses 1.5" : "lower lens loses 1.5"));
    filter.set("lenses=auto");  // The profile knows.
    EXPECT_LT(miss(halves(across), even, spec), 0.015);
  }
}

TEST_F(Cameras, AnAnamorphicLensIsMeasuredWithItsSqueeze) {
  const Field wide = [](double x, double y) { return plain(0.5 + (x - 0.5) / 1.5, y); };
  filter.set("squeeze=1.5");
  EXPECT_LT(calibrate({shoot(wide)}).uneven_after, 0.01);
  EXPECT_LT(miss(wide, even), 0.01);
}

TEST_F(Cameras, CorrectChoosesTheTintOrTheDarkening) {
  calibrate({shoot(pink)});
  const auto luminance = [](const Rgb& rgb) {
    return 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
  };
  filter.set("correct=color");
  EXPECT_LT(miss(pink, [&](double x, double y) { return grey(luminance(pink(x, y))); }), 0.01);
  filter.set("correct=brightness");
  EXPECT_LT(
      miss(pink, times(pink, [&](double x, double y) { return kWall / luminance(pink(x, y)); })),
      0.01);
}

TEST_F(Cameras, ClippedWhiteStaysNeutralWhenItIsDarkened) {
  calibrate({shoot(pink)});
  filter.set("exposure=-1.5");
  for (const char* options :
       {"highlights=clip", "transfer=srgb", "transfer=logc3", "highlights=soft"}) {
    filter.set(options);
    for (const PictureSpec& spec : {kDeep, kWebcam}) {
      const auto [red, green, blue] =
          filter.process(shoot([](double, double) { return grey(1); }, spec)).rgb(0, 0);
      EXPECT_NEAR(red, green, 0.01) << options;
      EXPECT_NEAR(blue, green, 0.01) << options;
      EXPECT_LT(green, 0.99) << options;
    }
  }
}

}  // namespace
}  // namespace dv::test
