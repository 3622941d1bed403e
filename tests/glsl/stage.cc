#include "tests/glsl/stage.h"

#include <epoxy/egl.h>

#include <cstdlib>
#include <stdexcept>

namespace dv::test {

void require_context() {
  if (eglGetCurrentContext() != EGL_NO_CONTEXT) return;
  const bool es = std::getenv("MESA_GLES_VERSION_OVERRIDE") != nullptr;
  const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, es ? 0 : 3,
                               EGL_NONE};
  EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  eglInitialize(display, nullptr, nullptr);
  eglBindAPI(es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
  EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes);
  if (context == EGL_NO_CONTEXT ||
      eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_FALSE) {
    throw std::runtime_error("EGL gives no context; run scripts/install-packages");
  }
}

Picture rgba_picture(int width, int height) {
  return Picture(
      {.layout = DEVIGNETTE_LAYOUT_RGBA, .width = width, .height = height, .padding = 0});
}

Stage::Stage(std::string_view options) : filter(options) {
  require_context();
  gl = devignette_gl_create(filter.get(), &error_);
  if (gl == nullptr) throw std::runtime_error(error_.message);
  glGenTextures(1, &input_);
  glGenRenderbuffers(1, &output_);
  glGenFramebuffers(1, &framebuffer_);
}

Stage::~Stage() {
  devignette_gl_destroy(gl);
  glDeleteTextures(1, &input_);
  glDeleteRenderbuffers(1, &output_);
  glDeleteFramebuffers(1, &framebuffer_);
}

void Stage::require(devignette_status status) const {
  if (status != DEVIGNETTE_OK) throw std::runtime_error(error_.message);
  if (const GLenum error = glGetError(); error != GL_NO_ERROR) {
    throw std::runtime_error("GL error " + std::to_string(error));
  }
}

double Stage::show(const Picture& picture, double time) {
  glBindTexture(GL_TEXTURE_2D, input_);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, picture.width(), picture.height(), 0, GL_RGBA,
               GL_UNSIGNED_BYTE, picture.frame.planes[0]);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glBindTexture(GL_TEXTURE_2D, 0);

  devignette_frame frame = picture.frame;
  frame.planes[0] = nullptr;
  frame.flags |= DEVIGNETTE_FRAME_TIMED;
  frame.time = time;
  require(devignette_gl_prepare(gl, &frame, input_, &error_));
  return filter.estimate().corner_loss;
}

Picture Stage::draw(int width, int height, const devignette_gl_view* view) {
  glBindRenderbuffer(GL_RENDERBUFFER, output_);
  glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, width, height);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, output_);
  glViewport(0, 0, width, height);
  require(devignette_gl_draw(gl, input_, view, &error_));

  Picture result = rgba_picture(width, height);
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, result.frame.planes[0]);
  return result;
}

Picture Stage::process(const Picture& picture) {
  show(picture);
  return draw(picture.width(), picture.height());
}

void Stage::finish() {
  require(devignette_gl_drain(gl, &error_));
  filter.finish();
}

}  // namespace dv::test
