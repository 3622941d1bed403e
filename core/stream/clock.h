#pragma once

#include <devignette/devignette.h>

#include <chrono>
#include <optional>

namespace dv {

/// Whole microseconds, so that hosts whose timestamps differ by rounding give the same output.
using Ticks = std::chrono::microseconds;

Ticks to_ticks(double seconds);
inline double to_seconds(Ticks ticks) { return std::chrono::duration<double>(ticks).count(); }

/// Stream time that always advances, whatever the timestamps do. The first frame is at zero.
class Clock {
 public:
  /// Returns the time since the last frame.
  Ticks advance(const devignette_frame& frame);

  /// The next timestamp says nothing about how much time has passed.
  void interrupt() { origin_.reset(); }

  /// The seconds that the last frame states. Without any, they are now().
  double timestamp(const devignette_frame& frame) const;

  Ticks now() const { return now_; }
  /// When the next frame would come.
  Ticks end() const { return now_ + usual_step_; }

 private:
  Ticks now_{};
  Ticks usual_step_{40'000};      ///< 25 frames a second, until the stream tells better.
  std::optional<double> origin_;  ///< The timestamp that began the current unbroken run.
  Ticks since_origin_{};
  bool started_ = false;
};

}  // namespace dv
