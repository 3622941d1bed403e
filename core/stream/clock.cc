#include "core/stream/clock.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

bool is_timed(const devignette_frame& frame) {
  return (frame.flags & DEVIGNETTE_FRAME_TIMED) != 0 && std::isfinite(frame.time);
}

}  // namespace

Ticks to_ticks(double seconds) {
  constexpr double kLimit = 1e10;  // Three centuries: far inside the range of Ticks.
  return Ticks(std::llround(std::clamp(seconds, -kLimit, kLimit) * 1e6));
}

Ticks Clock::advance(const devignette_frame& frame) {
  using namespace std::chrono_literals;
  constexpr Ticks kLongestStep = 24h;  // Keeps wild timestamps from overflowing the sum.
  constexpr Ticks kLongestFrame = 1s;  // A longer step is a gap, and no guide to the next one.

  const bool timed = is_timed(frame);
  const Ticks offset = timed && origin_ ? to_ticks(frame.time - *origin_) : since_origin_;
  Ticks step = offset - since_origin_;
  if (step > 0us) {
    since_origin_ = offset;
    if (step <= kLongestFrame) usual_step_ = step;
  } else {
    step = frame.duration > 0 ? std::max(to_ticks(frame.duration), 1us) : usual_step_;
    origin_ = timed ? std::optional(frame.time) : std::nullopt;
    since_origin_ = 0us;
  }
  step = started_ ? std::min(step, kLongestStep) : 0us;
  started_ = true;
  now_ += step;
  return step;
}

double Clock::timestamp(const devignette_frame& frame) const {
  return is_timed(frame) ? frame.time : to_seconds(now_);
}

}  // namespace dv
