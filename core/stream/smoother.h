#pragma once

#include <algorithm>
#include <cmath>

#include "core/falloff/falloff.h"

namespace dv {

/// Lets the fall-off in force follow the estimate, in stream time.
class Smoother {
 public:
  const Falloff& current() const { return current_; }

  void aim(const Falloff& target) { target_ = target; }
  void arrive() { current_ = target_; }
  /// Puts `falloff` in force, and will leave it as gently as late in the stream.
  void rest_at(const Falloff& falloff) {
    current_ = target_ = falloff;
    age_ = INFINITY;
  }
  /// Follows as quickly as in the stream's first moments.
  void hurry() { age_ = std::min(age_, kHurriedAge); }

  /// Moves on by `seconds`, with a time constant of `smoothing` seconds once it has settled.
  void advance(double seconds, double smoothing);

 private:
  static constexpr double kHurriedAge =
      0.3;  ///< Seconds. Half a second then covers 98 % of a step.

  Falloff current_;
  Falloff target_;
  double age_ = 0;
};

}  // namespace dv
