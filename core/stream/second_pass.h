#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/profile/shots.h"
#include "core/stream/clock.h"

namespace dv {

/// Gives each frame the estimate that a first pass has for its time. Nothing is smoothed, so a
/// frame depends on no other.
class SecondPass {
 public:
  /// For this filter's own first pass, which goes by the Clock, and so serves any timestamps.
  explicit SecondPass(Shots shots)
      : shots_(std::make_shared<const Shots>(std::move(shots))), from_file_(false) {}
  /// For the option `shots`, which goes by the timestamps.
  explicit SecondPass(std::shared_ptr<const Shots> shots)
      : shots_(std::move(shots)), from_file_(true) {}

  /// Returns a warning for the first frame that lies outside the file's times. Unless it
  /// `is_new`, the frame is being drawn again.
  std::optional<std::string> advance(const devignette_frame& frame, bool is_new,
                                     const Options& options);
  /// The next frame does not follow the last one.
  void interrupt() { clock_.interrupt(); }

  Falloffs falloffs(const Framing& frame, const Options& options) const;
  float confidence() const { return present_ ? present_->confidence : 0; }

 private:
  std::shared_ptr<const Shots> shots_;
  bool from_file_;
  Clock clock_;
  std::optional<Profile> present_;
  bool warned_ = false;
};

}  // namespace dv
