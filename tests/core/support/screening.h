#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "tests/core/support/camera.h"
#include "tests/core/support/handle.h"

namespace dv::test {

/// Plays a stream to a filter, and keeps the corner loss that was in force on each frame.
class Screening {
 public:
  using Source = std::function<Picture(double time)>;

  /// At the default of five frames a second, every frame is analysed.
  explicit Screening(std::string_view options = "", int rate = 5) : filter(options), rate_(rate) {}

  struct Losses {
    double last, lowest, highest;
    double pump;  ///< The greatest fall from an earlier frame's.
  };

  Losses play(double seconds, const Source& source) {
    std::vector<double> losses;
    while (static_cast<double>(losses.size()) < seconds * rate_) {
      const double time = static_cast<double>(frames_++) / rate_;
      losses.push_back(filter.show(source(time), time));
    }
    double highest = losses[0];
    double pump = 0;
    for (const double loss : losses) {
      highest = std::max(highest, loss);
      pump = std::max(pump, highest - loss);
    }
    return {losses.back(), std::ranges::min(losses), highest, pump};
  }

  /// Goes back to time 0.
  void begin_pass(int pass) {
    filter.begin_pass(pass);
    frames_ = 0;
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
