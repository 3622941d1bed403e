#pragma once

#include <devignette/gpu.h>

#include <array>
#include <cstdint>
#include <optional>

#include "core/frame/format.h"
#include "core/options/options.h"
#include "core/profile/profile.h"
#include "core/stream/analysis_worker.h"
#include "core/stream/batch.h"
#include "core/stream/clock.h"
#include "core/stream/first_pass.h"
#include "core/stream/lens_track.h"

namespace dv {

/// `model=auto`: decides which frames are analysed and when their results take effect.
///
/// Without `live`, a result takes effect at a point that depends on stream time alone, and the
/// stream waits there if it must. That is what makes the output the same on every run. A
/// thumbnail from a GPU has until the same point to arrive.
class AnalysisScheduler {
 public:
  void observe(const Input& input, const Framing& framing, const Options& options);
  /// Gets a thumbnail that is still on the GPU. Without `gpu`, it is given up.
  void fetch(const devignette_gpu_reducer* gpu, bool wait);

  /// Puts `profile` in force. With none, a profile that still stands is dropped.
  void start_from(const std::optional<Profile>& profile);
  /// The next frame does not follow the last one.
  void interrupt();
  /// Frames go elsewhere for now, and a thumbnail that is still on the GPU is given up.
  void pause();
  /// Forgets the lens, but for the starting profile.
  void reset();
  /// Waits for the analysis, and puts its final estimate in force.
  void finish(const Options& options);

  /// Starts afresh, and keeps a list of the shots, as `save_shots` also makes it do.
  void begin_first_pass();
  /// Null unless one has begun since the last reset.
  const FirstPass* first_pass() const { return first_pass_ ? &*first_pass_ : nullptr; }

  /// Finishes the first pass, and keeps what it has seen. That outlasts a reset.
  void add_to_batch(const Options& options);
  /// Puts the batch's estimate in force.
  Batch::Result finish_batch(const Options& options);

  Falloffs falloffs(const Options& options) const;
  float confidence() const { return tracks_[0].confidence(); }
  Status status() const { return tracks_[0].status(); }
  uint64_t analyses() const { return analyses_; }
  const RadialBrightChannel& bright_channel() const { return bright_channel_; }
  /// What a later stream should start from: the lens longest in use. Nothing, if there was no
  /// frame and no profile.
  std::optional<Profile> profile(const Options& options) const;

 private:
  void learn(const Input& input, const Options& options);
  bool is_due(const devignette_frame& frame, const Options& options) const;
  void submit(const Input& input, const Options& options);
  void collect(bool wait);
  /// What a starting profile is in a part of the present frames.
  Falloff start_in(const Profile& profile, int part) const;
  Falloff with_options(Falloff falloff, const Options& options) const;
  void divide(const Format& format);
  /// The last frame's shape, as it was divided.
  Framing divided() const { return {framing_ ? framing_->aspect : 1, lenses_}; }
  /// The axis that the estimator begins with.
  Axis given_axis(const Options& options) const;

  Clock clock_;
  AnalysisWorker worker_;
  std::array<LensTrack, kMostParts> tracks_;
  Lenses lenses_ = Lenses::kOne;  ///< Of the last frame. With one, the second track is idle.
  std::optional<Method> method_;  ///< Of the worker's estimator; empty if it needs a new one.
  Ticks last_slot_{};             ///< When the last analysis was scheduled for.
  Ticks submitted_{};
  std::optional<Framing> framing_;  ///< Of the last frame.
  std::optional<Profile> start_;
  RadialBrightChannel bright_channel_;
  uint64_t analyses_ = 0;

  std::optional<FirstPass> first_pass_;
  Batch batch_;
  bool follows_gap_ = true;
};

}  // namespace dv
