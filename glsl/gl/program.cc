#include "glsl/gl/program.h"

#include <array>

#include "core/error.h"
#include "glsl/gl/shaders.h"

namespace dv::gl {
namespace {

using Log = std::array<char, 256>;

/// Fills `log` if the shader does not compile.
void attach(GLuint program, GLenum stage, const char* definitions, const char* body, Log& log) {
  const char* version = epoxy_is_desktop_gl() ? "#version 330 core\n" : "#version 300 es\n";
  const std::array<const char*, 4> parts = {version, definitions, kLibrary, body};
  const GLuint shader = glCreateShader(stage);
  glShaderSource(shader, parts.size(), parts.data(), nullptr);
  glCompileShader(shader);
  GLint compiled = GL_FALSE;
  glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  if (compiled == GL_FALSE) glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program, shader);
  glDeleteShader(shader);
}

}  // namespace

Program::Program(const char* fragment_shader, const std::string& definitions)
    : name_(glCreateProgram()) {
  Log log{};
  attach(name_, GL_VERTEX_SHADER, "", kCoverShader, log);
  attach(name_, GL_FRAGMENT_SHADER, definitions.c_str(), fragment_shader, log);
  glLinkProgram(name_);
  GLint linked = GL_FALSE;
  glGetProgramiv(name_, GL_LINK_STATUS, &linked);
  if (linked != GL_FALSE) return;

  if (log[0] == '\0') glGetProgramInfoLog(name_, log.size(), nullptr, log.data());
  glDeleteProgram(name_);
  const std::string words = log.data();
  throw Error(DEVIGNETTE_ERROR_SYSTEM, "the GL driver refuses a shader (",
              words.substr(0, words.find('\n')), "); update it, or use the filter on the CPU");
}

void Program::draw(GLuint frame) const {
  glActiveTexture(GL_TEXTURE0);
  glBindTexture(GL_TEXTURE_2D, frame);
  glBindVertexArray(vertices_);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glBindVertexArray(0);
  glBindTexture(GL_TEXTURE_2D, 0);
  glUseProgram(0);
}

}  // namespace dv::gl
