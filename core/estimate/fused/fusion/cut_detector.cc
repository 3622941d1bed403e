#include "core/estimate/fused/fusion/cut_detector.h"

#include <algorithm>
#include <utility>

namespace dv {
namespace {

/// A cut changes the picture by more than so many stops, plus a multiple of the usual change. That
/// is smaller if tracks had been keeping up with the motion, since their loss then says more.
constexpr float kLeastDistance = 0.1F;
constexpr float kTimesUsual = 2;
constexpr float kTimesUsualIfTracked = 0.8F;
constexpr float kWellTrackedShare = 0.3F;
constexpr int kWellTrackedCount = 20;
constexpr float kUsualShare = 0.3F;  ///< Of each new distance, in the usual one.

/// A logo or a scoreboard keeps some tracks alive across a cut. Each tenth that survives, beyond
/// those that find a match by chance, asks for the same distance once more.
constexpr float kChanceSurvivors = 0.05F;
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
  const float usual = (tracked_well_ ? kTimesUsualIfTracked : kTimesUsual) * usual_distance_;
  const float enough = (kLeastDistance + usual) *
                       (1 + kDistancePerSurvivor * std::max(survivors - kChanceSurvivors, 0.0F));
  tracked_well_ = survivors > kWellTrackedShare && motion.followed >= kWellTrackedCount;
  bool cut = survivors < kMostSurvivors && distance > enough;
  // A whip pan goes on being different, so it soon counts as usual.
  usual_distance_ += kUsualShare * (std::min(distance, cut ? enough : distance) - usual_distance_);

  if (++anchor_age_ == kAnchorLife && !motion.camera_moves) {
    cut |=
        scene.distance(anchor_) > kDissolveDistance && scene.likeness(anchor_) < kDissolveLikeness;
  }
  if (first || cut || motion.camera_moves || anchor_age_ == kAnchorLife) {
    anchor_ = scene;
    anchor_age_ = 0;
  }
  last_ = scene;
  return cut;
}

}  // namespace dv
