#pragma once

#include <cstdint>
#include <optional>

#include "core/estimate/estimator.h"
#include "core/stream/anchor.h"
#include "core/stream/clock.h"
#include "core/stream/longest_lens.h"
#include "core/stream/smoother.h"
#include "core/stream/status.h"

namespace dv {

/// The fall-off in force for one part of the frame, as estimates come in.
class LensTrack {
 public:
  /// Puts the starting profile in force, or does without one.
  void start_from(const std::optional<Anchor>& anchor);
  /// The starting profile is this in a picture of a new shape.
  void move_start(const Falloff& falloff);
  /// Forgets the lens, but for the starting profile.
  void forget();
  /// The estimator is a new one, which numbers its lenses afresh.
  void renumber();

  /// `estimate` is of the frame at `time`. Returns what the starting profile has left of it.
  Estimate take(Estimate estimate, Ticks time);
  void advance(double seconds, double smoothing);
  void arrive() { smoother_.arrive(); }

  /// Puts the final estimate in force. A first pass or a batch knows a `better` one.
  void finish(const LensEstimate* better);

  const Falloff& falloff() const { return smoother_.current(); }
  float confidence() const { return confidence_; }
  Status status() const { return timer_.status(); }
  /// The lens that has been longest in use.
  LensEstimate longest() const;

  /// Whether the starting profile is in force, with or without a change.
  bool is_standing() const { return anchor_ && anchor_->stands(); }
  bool is_start(const Falloff& falloff) const { return anchor_ && falloff == anchor_->start(); }
  /// No estimator finds a squeeze, so the profile's is kept.
  double squeeze() const { return anchor_ ? anchor_->start().axis.squeeze : 1; }

 private:
  void aim(const LensEstimate& estimate);
  void rest_at_anchor();

  Smoother smoother_;
  StatusTimer timer_;
  float confidence_ = 0;
  std::optional<Anchor> anchor_;
  LongestLens longest_;
  std::optional<uint64_t> lens_;  ///< Of the last estimate, as is the time.
  Ticks time_{};
};

}  // namespace dv
