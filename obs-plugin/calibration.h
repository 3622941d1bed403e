#pragma once

#include <devignette/devignette.h>
#include <obs.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <string>

namespace dv::obs {

/// Follows a calibration for the user, as a line among the filter's properties.
class Calibration {
 public:
  Calibration(devignette* core, obs_source_t* source) : core_(core), source_(source) {}

  /// `flags` are DEVIGNETTE_CALIBRATE_*.
  void start(unsigned flags);

  /// Call it once a frame. On success it calls `adopt`, before the properties are shown again.
  void poll(const std::function<void()>& adopt);

  /// Stops following, and takes the line away without having the properties reloaded.
  void forget();

  /// Empty if there is nothing to tell.
  std::string line() const;

 private:
  void show(const std::string& line);

  devignette* core_;
  obs_source_t* source_;
  std::atomic<bool> running_ = false;
  mutable std::mutex mutex_;
  std::string line_;
};

}  // namespace dv::obs
