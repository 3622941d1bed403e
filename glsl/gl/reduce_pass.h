#pragma once

#include <devignette/gpu.h>

#include "glsl/gl/objects.h"
#include "glsl/gl/program.h"

namespace dv::gl {

/// Draws thumbnails, and brings them to the CPU through a pixel buffer and a fence.
class ReducePass {
 public:
  ReducePass();
  ReducePass(const ReducePass&) = delete;
  ReducePass& operator=(const ReducePass&) = delete;
  ~ReducePass() { glDeleteSync(fence_); }

  /// For one call of the core, during which it may ask for a thumbnail of `frame`.
  devignette_gpu_reducer reducer(GLuint frame);

 private:
  int start(const devignette_gpu_blocks& blocks);
  int read(bool wait, float* texels);
  /// Returns whether the target, which must be bound, can be drawn to.
  bool resize(int columns, int rows);
  GLsizeiptr bytes() const { return sizeof(float[4]) * columns_ * rows_; }

  Program program_;
  Renderbuffer target_;
  Framebuffer framebuffer_;
  Buffer pixels_;
  GLsync fence_ = nullptr;
  GLuint frame_ = 0;
  int columns_ = 0;
  int rows_ = 0;
};

}  // namespace dv::gl
