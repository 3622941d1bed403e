#include "player/session/picture.h"

#include <algorithm>
#include <utility>

#include "app/failure.h"

namespace player {
namespace {

/// Pixels: the limit of devignette_frame.
constexpr int kLongestCoreSide = 16384;

/// Bits in a window's samples, which the dither has to match.
constexpr int kScreenDepth = 8;

/// The newest frame's share in the average time. The figure can then be read.
constexpr double kTimeBlend = 0.1;

template <typename Function, typename... Arguments>
void call(Function function, Arguments... arguments) {
  devignette_error error{};
  if (function(arguments..., &error) != DEVIGNETTE_OK) throw app::Failure(error.message);
}

void bind_smooth(GLuint texture, GLint shrinking = GL_LINEAR) {
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, shrinking);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

}  // namespace

Picture::Picture(devignette* filter) : gl_(nullptr, devignette_gl_destroy) {
  devignette_error error{};
  gl_.reset(devignette_gl_create(filter, &error));
  if (!gl_) throw app::Failure(error.message);
}

int Picture::longest_side() {
  GLint side = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &side);
  return std::min(side, kLongestCoreSide);
}

void Picture::load(const Shot& shot) {
  upload(shot.description);
  orientation_ = shot.orientation;
  frame_ = shot.description;
  frame_.planes[0] = nullptr;
  stored_depth_ = std::exchange(frame_.depth, kScreenDepth);
  correct();
}

void Picture::upload(const devignette_frame& frame) {
  const bool deep = frame.depth > 8;
  const GLenum type = deep ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE;
  bind_smooth(before_);
  if (frame.width != frame_.width || frame.height != frame_.height ||
      frame.depth != stored_depth_) {
    glTexImage2D(GL_TEXTURE_2D, 0, deep ? GL_RGBA16 : GL_RGBA8, frame.width, frame.height, 0,
                 GL_RGBA, type, nullptr);
  }
  const int pixel_bytes = deep ? 8 : 4;
  // A few decoders give rows bottom up, which OpenGL cannot step through.
  const bool regular = frame.strides[0] > 0 && frame.strides[0] % pixel_bytes == 0;
  const int rows = regular ? frame.height : 1;
  glPixelStorei(GL_UNPACK_ROW_LENGTH, regular ? frame.strides[0] / pixel_bytes : 0);
  for (int y = 0; y < frame.height; y += rows) {
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, frame.width, rows, GL_RGBA, type,
                    static_cast<const char*>(frame.planes[0]) + y * frame.strides[0]);
  }
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}

void Picture::repeat(double seconds) {
  frame_.duration = seconds;
  correct();
}

void Picture::refresh() {
  call(devignette_gl_refresh, gl_.get());
  draw();
}

// The timer is read a frame or more later, so that nothing waits for the GPU.
void Picture::correct() {
  GLint ready = GL_FALSE;
  if (timing_) glGetQueryObjectiv(timer_, GL_QUERY_RESULT_AVAILABLE, &ready);
  if (ready != GL_FALSE) {
    GLuint64 nanoseconds = 0;
    glGetQueryObjectui64v(timer_, GL_QUERY_RESULT, &nanoseconds);
    frame_time_ += (frame_time_ > 0 ? kTimeBlend : 1) * (nanoseconds * 1e-9 - frame_time_);
    timing_ = false;
  }
  call(devignette_gl_prepare, gl_.get(), &frame_, before());
  const bool timed = !std::exchange(timing_, true);
  if (timed) glBeginQuery(GL_TIME_ELAPSED, timer_);
  draw();
  if (timed) glEndQuery(GL_TIME_ELAPSED);
}

void Picture::fit(int width, int height) {
  const Size size = orientation_.transposed ? Size{height, width} : Size{width, height};
  if (std::exchange(shown_, size) != size) draw();
}

// Only as many pixels are corrected as can be seen.
void Picture::draw() {
  if (shown_.width == 0) return;
  const Size size{std::min(shown_.width, frame_.width), std::min(shown_.height, frame_.height)};
  if (frame_.width > 2 * size.width) {  // Or else most pixels would be skipped, and edges crawl.
    bind_smooth(before_, GL_LINEAR_MIPMAP_NEAREST);
    glGenerateMipmap(GL_TEXTURE_2D);
  }
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  if (std::exchange(drawn_, size) != size) {
    bind_smooth(after_);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size.width, size.height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 nullptr);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, after_, 0);
  }
  glViewport(0, 0, size.width, size.height);
  call(devignette_gl_draw, gl_.get(), before(), nullptr);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

double Picture::aspect() const {
  const double pixel = frame_.pixel_aspect > 0 ? frame_.pixel_aspect : 1;
  const double stored = pixel * frame_.width / frame_.height;
  return orientation_.transposed ? 1 / stored : stored;
}

void Picture::drain() { call(devignette_gl_drain, gl_.get()); }

}  // namespace player
