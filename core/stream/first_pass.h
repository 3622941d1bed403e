#pragma once

#include <array>
#include <map>
#include <string>

#include "core/stream/cut_locator.h"
#include "core/stream/shot_recorder.h"

namespace dv {

/// Keeps what a second pass needs: each part's shots, to the frame, and the stream's timing.
/// Its times are the Clock's, which advances whatever the timestamps do.
class FirstPass {
 public:
  /// Call with every frame. `step` has passed since the last, and `timestamp` is in seconds.
  void observe(const Input& input, Ticks now, Ticks step, double timestamp);
  /// That frame has gone to the estimator.
  void note_analysis() { cut_ = cuts_.take(); }
  /// The result of the last analysis, whose frame was at `time`.
  void add(int part, const Estimate& estimate, Ticks time) {
    parts_[part].add(estimate, time, cut_);
  }
  /// The stream ends here, for now. `framing` is its last frame's, and says how many lenses it had.
  void finish(Ticks end, const Framing& framing);

  // As of finish().
  const std::vector<ShotRecorder::Lens>& lenses(int part) const { return parts_[part].lenses(); }
  Shots shots() const;
  /// Writes them by the stream's timestamps, so that any piece of it can find its own.
  void save(const std::string& path) const;

 private:
  void measure(Ticks step);
  double mean_step() const;  ///< Seconds.
  Ticks timestamp_at(Ticks time) const;

  CutLocator cuts_;
  Ticks cut_{};  ///< The likeliest, before the last frame that was analysed.
  std::array<ShotRecorder, kMostParts> parts_;
  Framing framing_{1, Lenses::kOne};
  Ticks end_{};

  // The steps at the stream's highest frame rate. Their mean undoes the rounding of timestamps.
  Ticks step_sum_{};
  int64_t step_count_ = 0;

  std::map<Ticks, Ticks> offsets_;  ///< From these times on, the timestamps are this far ahead.
  Ticks highest_ = Ticks::min();    ///< Of the timestamps.
  Ticks highest_at_{};
  bool disordered_ = false;  ///< After the highest, they went back or stood still.
};

}  // namespace dv
