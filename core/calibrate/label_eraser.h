#pragma once

#include <vector>

#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Cameras print text and logos on the surround of an image circle. A calibration would take them
/// for objects, or for clipped light.
class LabelEraser {
 public:
  /// Looks for the circle, which then holds for every thumbnail of this size.
  void find(const Thumbnail& thumbnail);

  /// `thumbnail`, with all of any surround at its median. It is valid until the next call.
  const Thumbnail& erase(const Thumbnail& thumbnail);

 private:
  std::vector<int> surround_;  ///< The pixels outside the circle, if there is one.
  Thumbnail erased_;
};

}  // namespace dv
