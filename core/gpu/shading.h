#pragma once

#include <devignette/gpu.h>

#include <cstdint>
#include <vector>

#include "core/apply/corrector.h"

namespace dv {

/// Throws an Error for a layout without three components to a pixel, which the passes cannot read.
void require_colour(const devignette_frame& frame);

/// Says what a Corrector would do, in the terms of a shader.
class Shading {
 public:
  /// The result points into this object until the next call.
  devignette_gpu_shading describe(const Corrector& corrector, const Format& format);
  /// Of the same frame, as fractions of full scale.
  const Levels& levels() const { return levels_; }
  const devignette_gpu_coding& coding() const { return coding_; }

 private:
  void lay_out(const Corrector& corrector, const Format& format);

  Levels levels_;
  devignette_gpu_coding coding_{};
  std::vector<float> texels_;
  int step_x_ = 1;  ///< Pixels from one texel to the next.
  int step_y_ = 1;
  int columns_ = 0;
  int rows_ = 0;
  uint64_t serial_ = 0;  ///< Of the gains that `texels_` came from.
};

}  // namespace dv
