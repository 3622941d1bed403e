#pragma once

#include <memory>

#include "glsl/devignette_gl.h"
#include "glsl/gl/objects.h"
#include "player/session/source.h"

namespace player {

/// The frame on show, as two textures: as it came, and corrected. It needs the window's context.
class Picture {
 public:
  explicit Picture(devignette* filter);

  /// Pixels. What both the driver and the core take.
  static int longest_side();

  /// Takes a new frame, learns from it and corrects it.
  void load(const Shot& shot);

  /// Passes the same frame through the filter again, as if it lasted `seconds` more.
  void repeat(double seconds);

  /// Corrects it by the present options, and learns nothing.
  void refresh();

  /// Waits for the last thumbnail.
  void drain();

  void clear() { frame_ = {}; }

  /// Suits both textures to being shown this many pixels wide and high.
  void fit(int width, int height);

  bool empty() const { return frame_.width == 0; }
  unsigned before() const { return before_; }
  unsigned after() const { return after_; }
  app::Orientation orientation() const { return orientation_; }

  /// Width over height, when upright.
  double aspect() const;

  /// Seconds that the GPU takes to correct a frame, averaged.
  double frame_time() const { return frame_time_; }

 private:
  struct Size {
    int width = 0;
    int height = 0;

    bool operator==(const Size&) const = default;
  };

  void upload(const devignette_frame& frame);
  void correct();
  void draw();

  std::unique_ptr<devignette_gl, decltype(&devignette_gl_destroy)> gl_;
  dv::gl::Texture before_;
  dv::gl::Texture after_;
  dv::gl::Framebuffer framebuffer_;
  dv::gl::Object<glGenQueries, glDeleteQueries> timer_;
  devignette_frame frame_{};
  int stored_depth_ = 0;
  app::Orientation orientation_;
  Size shown_;  ///< As stored, not as turned.
  Size drawn_;
  bool timing_ = false;
  double frame_time_ = 0;
};

}  // namespace player
