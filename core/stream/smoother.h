#pragma once

#include "falloff/falloff.h"

namespace dv {

/// Lets the fall-off in force follow the estimate, in stream time.
class Smoother {
 public:
  const Falloff& current() const { return current_; }

  void aim(const Falloff& target) { target_ = target; }
  void arrive() { current_ = target_; }

  /// Moves on by `seconds`, with a time constant of `smoothing` seconds once it has settled.
  void advance(double seconds, double smoothing);

 private:
  Falloff current_;
  Falloff target_;
  double age_ = 0;
};

}  // namespace dv
