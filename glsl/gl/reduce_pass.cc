#include "glsl/gl/reduce_pass.h"

#include <cstring>

#include "glsl/gl/shaders.h"

namespace dv::gl {
namespace {

/// Nanoseconds. A GPU that takes this long has hung, and an error is better than a frozen host.
constexpr GLuint64 kPatience = 10'000'000'000;

/// Binds a framebuffer, and gives the host its own back at the end of the scope.
class Detour {
 public:
  Detour(GLuint framebuffer, int width, int height) {
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &draw_);
    glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &read_);
    glGetIntegerv(GL_VIEWPORT, viewport_);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, width, height);
  }
  Detour(const Detour&) = delete;
  Detour& operator=(const Detour&) = delete;
  ~Detour() {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, draw_);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, read_);
    glViewport(viewport_[0], viewport_[1], viewport_[2], viewport_[3]);
  }

 private:
  GLint draw_ = 0;
  GLint read_ = 0;
  GLint viewport_[4] = {};
};

}  // namespace

ReducePass::ReducePass() : program_(kReduceShader) {}

devignette_gpu_reducer ReducePass::reducer(GLuint frame) {
  frame_ = frame;
  return {[](void* self, const devignette_gpu_blocks* blocks) {
            return static_cast<ReducePass*>(self)->start(*blocks);
          },
          [](void* self, int wait, float* texels) {
            return static_cast<ReducePass*>(self)->read(wait != 0, texels);
          },
          this};
}

bool ReducePass::resize(int columns, int rows) {
  if (columns == columns_ && rows == rows_) return true;
  columns_ = rows_ = 0;
  glBindRenderbuffer(GL_RENDERBUFFER, target_);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32UI, columns, rows);
  glBindRenderbuffer(GL_RENDERBUFFER, 0);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, target_);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) return false;

  columns_ = columns;
  rows_ = rows;
  glBindBuffer(GL_PIXEL_PACK_BUFFER, pixels_);
  glBufferData(GL_PIXEL_PACK_BUFFER, bytes(), nullptr, GL_STREAM_READ);
  return true;
}

int ReducePass::start(const devignette_gpu_blocks& blocks) {
  const Detour detour(framebuffer_, blocks.columns, blocks.rows);
  if (!resize(blocks.columns, blocks.rows)) return 0;

  program_.use();
  glUniform4i(program_.uniform("block"), blocks.left, blocks.top, blocks.width, blocks.height);
  glUniform2i(program_.uniform("rows"), blocks.row_count, blocks.row_step);
  program_.draw(frame_);

  const TightRows rows(GL_PACK_ROW_LENGTH);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, pixels_);
  glReadPixels(0, 0, columns_, rows_, GL_RGBA_INTEGER, GL_UNSIGNED_INT, nullptr);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  glDeleteSync(fence_);
  fence_ = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
  glFlush();
  return fence_ != nullptr;
}

int ReducePass::read(bool wait, float* texels) {
  const GLenum state = glClientWaitSync(fence_, 0, wait ? kPatience : 0);
  if (state == GL_TIMEOUT_EXPIRED && !wait) return 0;
  if (state != GL_ALREADY_SIGNALED && state != GL_CONDITION_SATISFIED) return -1;

  glBindBuffer(GL_PIXEL_PACK_BUFFER, pixels_);
  const void* mapped = glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, bytes(), GL_MAP_READ_BIT);
  if (mapped != nullptr) std::memcpy(texels, mapped, bytes());
  const bool intact = mapped != nullptr && glUnmapBuffer(GL_PIXEL_PACK_BUFFER) == GL_TRUE;
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  return intact ? 1 : -1;
}

}  // namespace dv::gl
