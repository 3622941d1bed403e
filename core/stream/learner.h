#pragma once

#include <devignette/devignette.h>

#include <cstdint>
#include <optional>

#include "frame/format.h"
#include "options/options.h"
#include "stream/analyst.h"
#include "stream/clock.h"
#include "stream/smoother.h"

namespace dv {

/// `model=auto`: decides which frames are analysed and when their results take effect.
///
/// Without `live`, a result takes effect at a point that depends on stream time alone, and the
/// stream waits there if it must. That is what makes the output the same on every run.
class Learner {
 public:
  void observe(const Format& format, const devignette_frame& frame, const Options& options);

  /// The next frame does not follow the last one.
  void interrupt();
  /// Forgets the lens.
  void reset();
  /// Waits for the analysis, and puts its final estimate in force.
  void finish(const Options& options);

  Falloff falloff(const Options& options) const;
  float confidence() const { return confidence_; }
  uint64_t analyses() const { return analyses_; }

 private:
  bool is_due(const devignette_frame& frame, const Options& options) const;
  void submit(const Format& format, const devignette_frame& frame, const Options& options);
  void collect(bool wait);

  Clock clock_;
  Analyst analyst_;
  Smoother smoother_;
  std::optional<Method> method_;  ///< Of the analyst's estimator; empty if it needs a new one.
  Ticks last_slot_{};             ///< When the last analysis was scheduled for.
  Ticks submitted_{};
  bool follows_gap_ = true;
  float confidence_ = 0;
  uint64_t analyses_ = 0;
};

}  // namespace dv
