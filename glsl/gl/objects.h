// Owners for GL's objects. The context must be current when they are made and when they go.
#pragma once

#include <epoxy/gl.h>

namespace dv::gl {

/// The arguments are libepoxy's function pointers, which it fills in on their first use.
template <auto& Generate, auto& Delete>
class Object {
 public:
  Object() { Generate(1, &name_); }
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  ~Object() { Delete(1, &name_); }

  operator GLuint() const { return name_; }

 private:
  GLuint name_ = 0;
};

using Buffer = Object<glGenBuffers, glDeleteBuffers>;
using Framebuffer = Object<glGenFramebuffers, glDeleteFramebuffers>;
using Renderbuffer = Object<glGenRenderbuffers, glDeleteRenderbuffers>;
using Sampler = Object<glGenSamplers, glDeleteSamplers>;
using Texture = Object<glGenTextures, glDeleteTextures>;
using VertexArray = Object<glGenVertexArrays, glDeleteVertexArrays>;

}  // namespace dv::gl
