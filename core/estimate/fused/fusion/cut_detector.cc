#include "estimate/fused/fusion/cut_detector.h"

#include <algorithm>
#include <utility>

#include "tune.h"

namespace dv {
namespace {

/// Stops. A cut changes the picture by more than this, plus twice as much as is usual.
constexpr float kLeastDistance = 0.1F;
constexpr float kUsualShare = 0.3F;  ///< Of each new distance, in the usual one.

/// A logo or a scoreboard keeps some tracks alive across a cut. Each tenth that survives asks for
/// the same distance once more.
constexpr float kMostSurvivors = 0.4F;
constexpr float kDistancePerSurvivor = 10;

/// A still camera whose picture changes this much within so many thumbnails is being dissolved.
constexpr int kAnchorLife = 5;
constexpr float kDissolveDistance = 0.5F;
constexpr float kDissolveLikeness = 0.2F;

}  // namespace

bool CutDetector::is_cut(const SceneSignature& scene, const MotionReport& motion) {
  const bool first = !std::exchange(started_, true);
  const float distance = first ? 0 : scene.distance(last_);
  const float survivors = 1.0F * motion.followed / std::max(motion.tracks, 1);
  const float enough =
      (kLeastDistance + (tracked_well_ ? 0.8F : 2) * usual_distance_) * (1 + kDistancePerSurvivor * survivors);
  tracked_well_ = survivors > 0.3F && motion.followed >= 20;
  bool cut = survivors < kMostSurvivors && distance > enough;
  // A whip pan goes on being different, so it soon counts as usual.
  usual_distance_ += kUsualShare * (std::min(distance, cut ? enough : distance) - usual_distance_);

  if (++anchor_age_ == kAnchorLife && !motion.camera_moves) {
    cut |= scene.distance(anchor_) > kDissolveDistance && scene.likeness(anchor_) < kDissolveLikeness;
  }
  if (first || cut || motion.camera_moves || anchor_age_ == kAnchorLife) {
    anchor_ = scene;
    anchor_age_ = 0;
  }
  last_ = scene;
  return cut;
}

}  // namespace dv
