#pragma once

#include <devignette/devignette.h>
#include <obs.h>

#include <atomic>
#include <memory>
#include <optional>

#include "obs-plugin/calibration.h"
#include "obs-plugin/passes.h"

namespace dv::obs {

/// One Devignette filter on one source. `tick` and `render` run on OBS's graphics thread, and the
/// rest on any.
class Filter {
 public:
  /// Returns null, and logs why, if the filter cannot run.
  static std::unique_ptr<Filter> create(obs_data_t* settings, obs_source_t* source);
  explicit Filter(obs_source_t* source);
  ~Filter();

  void update(obs_data_t* settings);
  /// Stores what was learnt among the settings, which OBS saves with the scene.
  void save(obs_data_t* settings) const;
  /// Forgets what was learnt, in this run and in earlier ones.
  void reset();

  Calibration& calibration() { return calibration_; }

  void tick();
  void render();
  gs_color_space color_space() const { return Input::of(source_).space; }

 private:
  void adopt_calibration();
  bool correct();
  void warn(const char* message) const;

  obs_source_t* source_;
  std::unique_ptr<devignette, decltype(&devignette_destroy)> core_;
  Calibration calibration_;
  std::optional<Passes> passes_;
  /// Whether the passes hold a picture to draw. Empty until the frame's first render.
  std::optional<bool> corrected_;
  bool failing_ = false;  ///< The last frame failed, and the log says so.
  /// The core reports the old estimate from a reset until the next frame, which for a hidden source
  /// may never come.
  std::atomic<bool> reset_pending_ = false;
};

}  // namespace dv::obs
