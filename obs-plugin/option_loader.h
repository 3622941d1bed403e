#pragma once

#include <devignette/devignette.h>

#include <functional>
#include <future>
#include <optional>
#include <utility>

#include "obs-plugin/settings.h"

namespace dv::obs {

/// Gives the core the options that have changed. libobs calls a filter's `update` on the graphics
/// thread, so a change of text, which may name a file or a lens in Lensfun, is made on a thread of
/// its own. Only one thread at a time may call this class.
class OptionLoader {
 public:
  /// `warn` is told why an option was refused, on any thread.
  OptionLoader(devignette* core, std::function<void(const char*)> warn)
      : core_(core), warn_(std::move(warn)) {}

  /// Replaces a request that is not yet under way.
  void request(OptionValues values) { wanted_ = std::move(values); }

  /// Goes on with the request, and never waits.
  void poll();

  /// Waits for what is under way, and starts nothing.
  void wait() const {
    if (loading()) loading_.wait();
  }

  /// From one `poll` to the next: the core may hold only a part of a request.
  bool loading() const { return loading_.valid(); }

 private:
  void set(const OptionValues& values, const OptionValues& before) const;

  devignette* core_;
  std::function<void(const char*)> warn_;
  OptionValues given_;  ///< What the core was last asked for, even if it refused.
  std::optional<OptionValues> wanted_;
  std::future<void> loading_;
};

}  // namespace dv::obs
