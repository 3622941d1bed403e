// The C boundary of the GL path. No exception gets past it.
#include "glsl/devignette_gl.h"

#include <optional>

#include "core/error.h"
#include "core/guard.h"
#include "glsl/gl/reduce_pass.h"
#include "glsl/gl/shade_pass.h"

struct devignette_gl {
  explicit devignette_gl(devignette* core) : filter(core) {}

  devignette* filter;
  dv::gl::ReducePass reduce;
  dv::gl::ShadePass shade;
  std::optional<devignette_frame> prepared;
};

namespace {

using dv::fail;
using dv::guard;

/// libepoxy aborts on a function that the context lacks, so this comes before any other call.
void require_context() {
  const int version = epoxy_gl_version();
  if (version == 0) throw dv::Error(DEVIGNETTE_ERROR_SYSTEM, "no GL context is current");
  const bool desktop = epoxy_is_desktop_gl();
  if (version >= (desktop ? 33 : 30)) return;
  throw dv::Error(DEVIGNETTE_ERROR_SYSTEM, desktop ? "OpenGL " : "OpenGL ES ", version / 10, ".",
                  version % 10,
                  " is too old; use OpenGL 3.3, OpenGL ES 3.0, or the filter on the CPU");
}

devignette_status prepare(devignette_gl* gl, const devignette_frame* frame,
                          const devignette_gpu_reducer* reducer, devignette_error* error) {
  gl->prepared.reset();
  devignette_gpu_shading shading;
  const auto status = devignette_gpu_prepare(gl->filter, frame, reducer, &shading, error);
  if (status != DEVIGNETTE_OK) return status;
  return guard(error, [&] {
    gl->shade.configure(gl->filter, shading);
    gl->prepared = *frame;
  });
}

devignette_status unprepared(devignette_error* error) {
  return fail(error, DEVIGNETTE_ERROR_FRAME, "no frame is prepared");
}

}  // namespace

devignette_gl* devignette_gl_create(devignette* filter, devignette_error* error) {
  devignette_gl* gl = nullptr;
  guard(error, [&] {
    require_context();
    gl = new devignette_gl(filter);
  });
  return gl;
}

void devignette_gl_destroy(devignette_gl* gl) {
  if (gl != nullptr) devignette_gpu_drain(gl->filter, nullptr, nullptr);
  delete gl;
}

devignette_status devignette_gl_prepare(devignette_gl* gl, const devignette_frame* frame,
                                        unsigned texture, devignette_error* error) {
  const devignette_gpu_reducer reducer = gl->reduce.reducer(texture);
  return prepare(gl, frame, &reducer, error);
}

devignette_status devignette_gl_refresh(devignette_gl* gl, devignette_error* error) {
  if (!gl->prepared) return unprepared(error);
  const devignette_frame frame = *gl->prepared;
  return prepare(gl, &frame, nullptr, error);
}

devignette_status devignette_gl_draw(devignette_gl* gl, unsigned texture,
                                     const devignette_gl_view* view, devignette_error* error) {
  if (!gl->prepared) return unprepared(error);
  const devignette_frame& frame = *gl->prepared;
  const devignette_gl_view how = view != nullptr ? *view : devignette_gl_view{0, -1};
  return guard(
      error, [&] { gl->shade.draw(texture, frame.width, frame.height, how.flip != 0, how.split); });
}

devignette_status devignette_gl_drain(devignette_gl* gl, devignette_error* error) {
  const devignette_gpu_reducer reducer = gl->reduce.reducer(0);
  return devignette_gpu_drain(gl->filter, &reducer, error);
}
