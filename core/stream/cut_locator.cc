#include "core/stream/cut_locator.h"

#include <utility>

namespace dv {

void CutLocator::observe(const Input& input, Ticks now) {
  float distance = 0;
  if (input.gpu == nullptr) {
    reducer_.gather(input.format, input.frame);
    const SceneSignature scene(reducer_.develop());
    distance = scene.distance(std::exchange(last_, scene));
  }
  if (distance < greatest_) return;
  greatest_ = distance;
  time_ = now;
}

Ticks CutLocator::take() {
  greatest_ = 0;
  return time_;
}

}  // namespace dv
