// Blank surfaces through simulated lenses, and a filter that measures them.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/core/support/handle.h"

namespace dv::test {

/// Linear light at a fraction of a 16:9 frame.
using Field = std::function<Rgb(double x, double y)>;

constexpr double kAspect = 16.0 / 9;
constexpr double kWall = 0.4;
constexpr PictureSpec kWebcam{.width = 640, .height = 360};

inline double radius(double x, double y, double center_x = 0.5, double center_y = 0.5) {
  return 2 * std::hypot((x - center_x) * kAspect, y - center_y) / std::hypot(kAspect, 1);
}

/// The cos⁴ law, through a given V at r = 1.
inline double natural(double r, double corner) {
  return std::pow(1 + (1 / std::sqrt(corner) - 1) * r * r, -2);
}

inline Rgb grey(double light) { return {light, light, light}; }

inline Rgb plain(double x, double y) { return grey(kWall * natural(radius(x, y), 0.5)); }

inline Rgb pink(double x, double y) {
  const double r = radius(x, y);
  return {kWall * natural(r, 0.40), kWall * natural(r, 0.50), kWall * natural(r, 0.55)};
}

inline Field times(const Field& field, const std::function<double(double x, double y)>& factor) {
  return [=](double x, double y) {
    Rgb light = field(x, y);
    const double scale = factor(x, y);
    for (double& channel : light) channel *= scale;
    return light;
  };
}

inline Field times(const Field& field, double factor) {
  return times(field, [=](double, double) { return factor; });
}

/// `noise` is in codes of 8 bits.
inline Picture shoot(const Field& field, const PictureSpec& spec = kDeep, double noise = 0,
                     int seed = 1) {
  std::minstd_rand random(seed);
  std::normal_distribution<double> normal;
  Picture picture(spec);
  picture.paint([&](int x, int y) {
    Rgb code = field((x + 0.5) / spec.width, (y + 0.5) / spec.height);
    for (double& value : code) {
      const double grain = noise > 0 ? noise / 255 * normal(random) : 0;
      value = std::clamp(std::pow(value, 1 / 2.4) + grain, 0.0, 1.0);
    }
    return code;
  });
  return picture;
}

class Calibrate : public testing::Test {
 protected:
  devignette_calibration status() const {
    devignette_calibration result{};
    devignette_get_calibration(filter.get(), &result);
    return result;
  }

  std::string profile() const {
    std::string text(devignette_get_calibrated_profile(filter.get(), nullptr, 0), '\0');
    devignette_get_calibrated_profile(filter.get(), text.data(), text.size() + 1);
    return text;
  }

  /// Puts the result in force, if there is one.
  devignette_calibration calibrate(const std::vector<Picture>& clip, unsigned flags = 0) {
    EXPECT_EQ(devignette_calibrate(filter.get(), 0, flags, nullptr), DEVIGNETTE_OK);
    for (size_t i = 0; i < clip.size(); ++i) filter.show(clip[i], i / 25.0);
    filter.finish();
    if (status().state == DEVIGNETTE_CALIBRATION_DONE) {
      EXPECT_EQ(devignette_set_profile(filter.get(), profile().c_str(), nullptr), DEVIGNETTE_OK);
      filter.set("model=profile");
    }
    return status();
  }

  /// The greatest share by which any of the `channels` of any pixel misses `wanted`, once
  /// corrected.
  double miss(const Field& field, const Field& wanted, const PictureSpec& spec = kDeep,
              const std::vector<int>& channels = {0, 1, 2}) {
    const Picture result = filter.process(shoot(field, spec));
    double worst = 0;
    for (int y = 0; y < spec.height; ++y) {
      for (int x = 0; x < spec.width; ++x) {
        const Rgb code = result.rgb(x, y);
        const Rgb light = wanted((x + 0.5) / spec.width, (y + 0.5) / spec.height);
        for (const int c : channels) {
          worst = std::max(worst, std::abs(std::pow(code[c], 2.4) / light[c] - 1));
        }
      }
    }
    RecordProperty("miss" + std::to_string(++misses_), testing::PrintToString(worst));
    return worst;
  }

  static Rgb even(double /*x*/, double /*y*/) { return grey(kWall); }

  Handle filter{"model=none"};

 private:
  int misses_ = 0;
};

}  // namespace dv::test
