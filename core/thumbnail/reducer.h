#pragma once

#include <devignette/devignette.h>

#include <vector>

#include "frame/format.h"
#include "thumbnail/thumbnail.h"

namespace dv {

/// Makes thumbnails in two steps, so that the stream pays only for the one that needs the frame.
/// It allocates only when the format changes.
class Reducer {
 public:
  /// Averages the frame's code values over blocks.
  void gather(const Format& format, const devignette_frame& frame);

  /// Turns what was gathered into light. Call it once for each gather().
  const Thumbnail& develop();

 private:
  Format format_;
  Thumbnail thumbnail_;
  std::vector<float> column_sums_;
  std::vector<float> column_peaks_;
  std::vector<float> windows_;
};

}  // namespace dv
