#pragma once

#include "core/scene/scene_signature.h"
#include "core/stream/clock.h"
#include "core/stream/input.h"
#include "core/thumbnail/reducer.h"

namespace dv {

/// The estimator sees a cut between two thumbnails, several frames apart. This sees every frame,
/// and tells at which of those the picture changed most.
class CutLocator {
 public:
  void observe(const Input& input, Ticks now);

  /// The time of that frame, among those since the last call. For frames on a GPU it is the last.
  Ticks take();

 private:
  Reducer reducer_;
  SceneSignature last_;
  float greatest_ = 0;
  Ticks time_{};
};

}  // namespace dv
