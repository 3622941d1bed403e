#pragma once

#include <devignette/gpu.h>

#include <vector>

#include "core/frame/format.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

/// Makes thumbnails in two steps, so that the stream pays only for the one that needs the frame.
/// It allocates only when the format changes.
class Reducer {
 public:
  /// Pixels on the longer side of the estimators' thumbnails. They get 208 to 415.
  static constexpr int kLongSide = 320;
  /// More would cost time and remove no noise that matters.
  static constexpr int kRowsInBlock = 4;

  Reducer() = default;
  /// A taller block is sampled on about so many rows, and at least two.
  explicit Reducer(int long_side, int rows_in_block = kRowsInBlock)
      : long_side_(long_side), rows_in_block_(rows_in_block) {}

  /// Averages the frame's code values over blocks.
  void gather(const Format& format, const devignette_frame& frame);

  /// In place of gather(): a GPU is to reduce these blocks of an RGB frame into texels().
  devignette_gpu_blocks delegate(const Format& format);
  float* texels() { return texels_.data(); }

  /// Turns what was gathered into light. Call it once for each gather() or delegate().
  const Thumbnail& develop();
  /// What one lens has of that. It is valid until the next call.
  const Thumbnail& part(int index);
  const Format& format() const { return format_; }

 private:
  void lay_out(const Format& format);
  void gather_pixels(const Format& format, const devignette_frame& frame);
  void unpack_texels();

  int long_side_ = kLongSide;
  int rows_in_block_ = kRowsInBlock;
  Format format_;
  Thumbnail thumbnail_;
  Thumbnail half_;
  std::vector<float> scratch_;
  std::vector<float> texels_;  ///< Empty unless the frame was delegated.
};

}  // namespace dv
