#pragma once

#include <devignette/gpu.h>

#include "core/frame/format.h"

namespace dv {

/// A frame, and the way to its pixels.
struct Input {
  const Format& format;
  const devignette_frame& frame;
  const devignette_gpu_reducer* gpu;  ///< Null if they are in the frame's planes.
};

}  // namespace dv
