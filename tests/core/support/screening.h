#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "support/camera.h"
#include "support/handle.h"

namespace dv::test {

/// Plays a stream to a filter, and keeps the corner loss that was in force on each frame.
class Screening {
 public:
  using Source = std::function<Picture(double time)>;

  /// At the default of five frames a second, every frame is analysed.
  explicit Screening(std::string_view options = "", int rate = 5) : filter(options), rate_(rate) {}

  struct Losses {
    double last, lowest, highest;
  };

  Losses play(double seconds, const Source& source) {
    std::vector<double> losses;
    while (static_cast<double>(losses.size()) < seconds * rate_) {
      const double time = static_cast<double>(frames_++) / rate_;
      losses.push_back(filter.show(source(time), time));
    }
    return {losses.back(), std::ranges::min(losses), std::ranges::max(losses)};
  }

  Losses pan(double seconds, Camera& camera, const World& world) {
    return play(seconds, [&](double time) { return camera.pan(world, time); });
  }

  Losses stare(double seconds, Camera& camera, const Light& scene) {
    return play(seconds, [&](double) { return camera.shoot(scene); });
  }

  double confidence() const { return filter.estimate().confidence; }

  Handle filter;

 private:
  int rate_;
  int frames_ = 0;
};

}  // namespace dv::test
