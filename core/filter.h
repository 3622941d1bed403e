#pragma once

#include <devignette/devignette.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "apply/corrector.h"
#include "options/options.h"
#include "stream/learner.h"

namespace dv {

/// Joins the stages: options choose a source, the source yields a Falloff, the corrector applies
/// it. devignette.h says what each call does and which threads may make it.
class Filter {
 public:
  Filter(devignette_log_fn log, void* opaque) : log_(log), opaque_(opaque) {}

  /// Calls `change` with the options that the next frame will use.
  template <class Change>
  void edit_options(Change change) {
    const std::lock_guard lock(mutex_);
    change(requested_);
    options_changed_ = true;
  }
  Options options() const;

  void check();
  void prepare(const devignette_frame& frame);
  bool is_identity() const { return prepared_ && corrector_.is_identity(); }
  void apply(const devignette_frame& in, const devignette_frame& out, int slice, int slices) const;

  void flush() { learner_.interrupt(); }
  void reset() { reset_requested_ = true; }
  void finish();

  devignette_estimate estimate() const;

 private:
  void adopt_requests();
  void warn(std::vector<std::string> warnings);
  void publish();

  devignette_log_fn log_;
  void* opaque_;

  // Shared between threads.
  mutable std::mutex mutex_;
  Options requested_;
  devignette_estimate published_{0, 0, 0.5, 0.5, 0};
  std::atomic<bool> options_changed_ = false;
  std::atomic<bool> reset_requested_ = false;

  // The stream's own.
  Options options_;
  std::vector<std::string> warnings_;  ///< Those that hold now, and have been logged.
  Learner learner_;
  Falloff falloff_;
  std::optional<Geometry> formula_geometry_;  ///< What `falloff_` was computed for, if a formula.
  Corrector corrector_;
  bool prepared_ = false;
};

}  // namespace dv
