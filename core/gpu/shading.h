#pragma once

#include <devignette/gpu.h>

#include <cstdint>
#include <vector>

#include "core/apply/corrector.h"

namespace dv {

/// Says what a Corrector would do, in the terms of a shader.
class Shading {
 public:
  /// The result points into this object until the next call.
  devignette_gpu_shading describe(const Corrector& corrector, const Format& format);

 private:
  void widen(const GainTable& table);

  std::vector<float> texels_;
  uint64_t serial_ = 0;  ///< Of the table that `texels_` came from.
};

}  // namespace dv
