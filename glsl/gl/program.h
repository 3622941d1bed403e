#pragma once

#include <string>

#include "glsl/gl/objects.h"

namespace dv::gl {

/// A fragment shader, behind the kernel, that covers the viewport.
class Program {
 public:
  /// `definitions` go in front of `fragment_shader`. Throws an Error with the driver's words.
  explicit Program(const char* fragment_shader, const std::string& definitions = "");
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { glDeleteProgram(name_); }

  /// Call it before setting uniforms.
  void use() const { glUseProgram(name_); }
  GLint uniform(const char* name) const { return glGetUniformLocation(name_, name); }
  /// Draws from `frame`, on texture unit 0. Afterwards nothing is in use or bound there.
  void draw(GLuint frame) const;

 private:
  VertexArray vertices_;  ///< Empty, but a core profile draws nothing without one.
  GLuint name_;
};

}  // namespace dv::gl
