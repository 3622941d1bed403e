#pragma once

#include <epoxy/gl.h>
#include "glsl/devignette_gl.h"

#include <string_view>

#include "tests/core/support/handle.h"
#include "tests/core/support/picture.h"

namespace dv::test {

/// Makes a context without a display current, once: OpenGL ES if Mesa is held to a version of that,
/// otherwise OpenGL's core profile. Throws if there is none.
void require_context();

/// A filter on the GL path, between two textures. Failures throw, and so does any GL error.
class Stage {
 public:
  explicit Stage(std::string_view options);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  /// `picture` is 8-bit RGBA without padding. Returns the corner loss in force.
  double show(const Picture& picture, double time = 0);
  /// Draws what was shown into a picture of the given size.
  Picture draw(int width, int height, const devignette_gl_view* view = nullptr);
  Picture process(const Picture& picture);
  void finish();

  Handle filter;
  devignette_gl* gl = nullptr;

 private:
  void require(devignette_status status) const;

  devignette_error error_{};
  GLuint input_ = 0;
  GLuint output_ = 0;
  GLuint framebuffer_ = 0;
};

/// 8-bit RGBA without padding.
Picture rgba_picture(int width, int height);

}  // namespace dv::test
