#pragma once

#include <optional>

#include "estimate/fused/fusion/scene_signature.h"

namespace dv {

/// Chooses the thumbnails that the single-frame estimator sees: the first few of a shot, and then
/// one a second. It passes over flashes, fades and pictures that are mostly black or clipped.
class ViewSchedule {
 public:
  /// `scene` is the shot's first.
  void begin_shot(const SceneSignature& scene, double time);

  bool is_due(const SceneSignature& scene, double time);

  /// Counts a view, and returns the number of thumbnails that it stands for.
  int take(double time);

  bool shot_has_views() const { return views_ > 0; }

 private:
  int views_ = 0;  ///< Of this shot, up to the first few.
  double rest_start_ = 0;
  std::optional<double> last_time_;
  std::optional<float> last_exposure_;  ///< Empty after a picture that was not usable.
};

}  // namespace dv
