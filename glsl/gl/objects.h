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

/// Packs or unpacks rows without padding for a scope, whatever the host has set. GStreamer 1.26's
/// gldownload leaves its own row length behind.
class TightRows {
 public:
  explicit TightRows(GLenum row_length) : name_(row_length) {
    glGetIntegerv(name_, &hosts_);
    glPixelStorei(name_, 0);
  }
  TightRows(const TightRows&) = delete;
  TightRows& operator=(const TightRows&) = delete;
  ~TightRows() { glPixelStorei(name_, hosts_); }

 private:
  GLenum name_;
  GLint hosts_ = 0;
};

}  // namespace dv::gl
