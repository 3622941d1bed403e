#include "tests/core/support/camera.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

/// sec² of the angle off the axis is 1 + this · r².
double secant2_slope(const Lens& lens) { return std::exp2(lens.corner_loss / 2) - 1; }

double cosine_law(double slope, double r) {
  const double secant2 = 1 + slope * r * r;
  return 1 / (secant2 * secant2);
}

}  // namespace

World::World(unsigned seed) : light_(static_cast<size_t>(kSide) * kSide, {0.2F, 0.2F, 0.2F}) {
  std::mt19937 random(seed);
  const auto unit = [&] { return static_cast<double>(random()) / std::mt19937::max(); };
  for (int disc = 0; disc < 9000; ++disc) {
    const int size = static_cast<int>(4 / std::sqrt(0.003 + unit()));
    const int center_x = static_cast<int>(unit() * kSide) + kSide;
    const int center_y = static_cast<int>(unit() * kSide) + kSide;
    const double level = 0.8 * std::exp2(-3.5 * unit());
    const Rgb colour{level * (1 - 0.4 * unit()), level * (1 - 0.3 * unit()),
                     level * (1 - 0.6 * unit())};
    const double grain = 0.3 * unit() * unit();
    for (int y = -size; y <= size; ++y) {
      for (int x = -size; x <= size; ++x) {
        const double cover = std::clamp((size - std::sqrt(x * x + y * y)) / 2, 0.0, 1.0);
        if (cover == 0) continue;
        auto& pixel = light_[(center_y + y) % kSide * kSide + (center_x + x) % kSide];
        const double texture = 1 - grain * unit();
        for (int c = 0; c < 3; ++c) pixel[c] += cover * (colour[c] * texture - pixel[c]);
      }
    }
  }
}

Rgb World::at(double x, double y) const {
  x += 100 * kSide;
  y += 100 * kSide;
  Rgb sum{};
  for (const int row : {static_cast<int>(y), static_cast<int>(y) + 1}) {
    for (const int column : {static_cast<int>(x), static_cast<int>(x) + 1}) {
      const double weight = (1 - std::abs(x - column)) * (1 - std::abs(y - row));
      for (int c = 0; c < 3; ++c)
        sum[c] += weight * light_[row % kSide * kSide + column % kSide][c];
    }
  }
  return sum;
}

double Lens::at(double r) const { return cosine_law(secant2_slope(*this), r); }

Picture Camera::shoot(const Light& scene) {
  Picture picture({.width = width, .height = height});
  std::minstd_rand random(++shots);
  const double gain = std::exp2(exposure);
  const double slope = secant2_slope(lens);
  const double grain_step = noise / 219 / 104;
  const bool tinted = lens.tint != Rgb{};
  picture.paint([&](int x, int y) {
    const double r = radius(picture, x, y, lens.center_x, lens.center_y);
    const double light = gain * cosine_law(slope, r);
    const auto dice = random();  // The difference of two dice has a deviation of 104.
    const double grain =
        grain_step * (static_cast<int>(dice & 255) - static_cast<int>(dice >> 8 & 255));
    Rgb colour = scene(x, y);
    for (int c = 0; c < 3 && tinted; ++c) colour[c] *= std::exp2(-lens.tint[c] * r * r);
    for (double& channel : colour) {
      channel = std::min(std::pow(static_cast<float>(channel * light), 1 / 2.4F) + grain, 1.0);
    }
    return colour;
  });
  return picture;
}

Picture Camera::pan(const World& world, double time) {
  const double left = 120 * std::sin(0.7 * time) + 10 * time;
  const double top = 60 * std::sin(1.1 * time + 1);
  return shoot([&](int x, int y) { return world.at(left + x, top + y); });
}

}  // namespace dv::test
