#include "core/stream/smoother.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

/// Early estimates improve quickly, so the time constant starts short: this share of the age.
constexpr double kStartUpShare = 0.25;

/// A difference in V or in the centre that no one can see. Arriving spares the gain table's update.
constexpr float kInvisible = 1e-4F;

bool indistinguishable(const Falloff& a, const Falloff& b) {
  if (std::hypot(a.axis.x - b.axis.x, a.axis.y - b.axis.y) > kInvisible) return false;
  if (a.tone.distance(b.tone) > 10 * kInvisible) return false;
  if (a.unevenness.grid != b.unevenness.grid && a.unevenness.weight > 100 * kInvisible)
    return false;
  for (int c = 0; c < (a.channels || b.channels ? 3 : 1); ++c) {
    for (int i = 0; i <= Falloff::kIntervals; ++i) {
      if (std::abs(a.sample(a.channel(c), b.radius(i)) - b.channel(c)[i]) > kInvisible)
        return false;
    }
  }
  return true;
}

}  // namespace

void Smoother::advance(double seconds, double smoothing) {
  const double time_constant = std::min(smoothing, kStartUpShare * (age_ + seconds / 2));
  age_ += seconds;
  if (smoothing == 0 || indistinguishable(current_, target_)) return arrive();
  if (seconds == 0) return;
  current_ = blend(current_, target_, static_cast<float>(-std::expm1(-seconds / time_constant)));
}

}  // namespace dv
