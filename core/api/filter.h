#pragma once

#include <devignette/gpu.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/api/profile_saver.h"
#include "core/api/settings.h"
#include "core/apply/corrector.h"
#include "core/calibrate/calibrator.h"
#include "core/error.h"
#include "core/frame/format_resolver.h"
#include "core/gpu/shading.h"
#include "core/options/options.h"
#include "core/profile/profile.h"
#include "core/scene/bright_channel.h"
#include "core/stream/analysis_scheduler.h"
#include "core/stream/circle_watch.h"
#include "core/stream/second_pass.h"

namespace dv {

/// Joins the stages: options choose a source, the source yields a Falloff, the corrector applies
/// it. devignette.h says what each call does and which threads may make it.
class Filter {
 public:
  /// What other threads may know of the stream.
  struct Report {
    Falloff falloff;
    double confidence = 0;
    Status status = Status::kLearning;
    uint64_t analyses = 0;
    RadialBrightChannel bright_channel;
  };

  Filter(devignette_log_fn log, void* opaque) : log_(log), opaque_(opaque) {}

  /// A null `text` restores the default. Files are opened here, so that the stream never waits.
  void set(std::string_view name, const char* text);
  void set(std::string_view name, double number);
  /// With null it has none.
  void set_profile(const std::shared_ptr<const ProfileSeries>& series);
  Settings requested() const;
  Options options() const;

  void check();
  void prepare(const devignette_frame& frame);
  bool is_identity() const { return prepared_ && corrector_.is_identity(); }
  void apply(const devignette_frame& in, const devignette_frame& out, int slice, int slices) const;

  devignette_gpu_shading prepare_for_gpu(devignette_frame frame, const devignette_gpu_reducer* gpu);
  devignette_gpu_shading prepare_planes_for_gpu(const devignette_frame& frame,
                                                const devignette_gpu_reducer* gpu);
  const devignette_gpu_coding& coding_for_gpu() const { return shading_.coding(); }
  /// Null unless the prepared frame has one.
  const float* curve_for_gpu(uint64_t& serial) const;
  const Levels& levels_for_gpu() const { return shading_.levels(); }
  void drain(const devignette_gpu_reducer* gpu);

  void flush();
  void reset() { reset_requested_ = true; }
  void finish();
  void begin_pass(int pass);
  /// Null past the last one.
  const ShotRecorder::Lens* lens(int index) const;
  void add_to_batch();
  Batch::Result finish_batch();

  Report report() const;
  devignette_verdict verdict() const;
  /// The measurement that it starts from, or else what it has learnt.
  std::string profile_text() const;
  void save() { saver_.save(); }

  Calibrator& calibrator() { return calibrator_; }
  const Calibrator& calibrator() const { return calibrator_; }

 private:
  /// Calls `change` with the settings that the next frame will use.
  template <class Change>
  void edit(const Change& change) {
    const std::lock_guard lock(mutex_);
    change(requested_);
    settings_changed_ = true;
  }

  void adopt_requests();
  /// Also notes the frame's `framing_`.
  Format resolve(const devignette_frame& frame, bool has_pixels);
  /// The part of preparing that does not depend on where the pixels are.
  void settle(const Input& input, bool learn, Shader shader);
  void settle_fixed(const Input& input, bool look);
  void end_input();
  void finish_profile();
  ProfileSaver::Draft draft() const;
  void review_warnings();
  void warn(const std::string& warning) const;
  void publish_estimate();
  void publish(double confidence, Status status);

  devignette_log_fn log_;
  void* opaque_;

  // Shared between threads. Only the stream writes `settings_`, so it reads them without the lock.
  mutable std::mutex mutex_;
  Settings requested_;
  Settings settings_;
  std::optional<Profile> start_;  ///< The profile of `settings_`, which the scheduler was given.
  Report published_;
  std::optional<Profile> learnt_;  ///< What a later stream should start from.
  std::atomic<bool> settings_changed_ = false;
  std::atomic<bool> reset_requested_ = false;
  Calibrator calibrator_;

  // The stream's own.
  std::vector<std::string> warnings_;  ///< Those that hold now, and have been logged.
  FormatResolver resolver_;
  FormatDoubts doubts_;             ///< Those among `warnings_`.
  std::optional<Framing> framing_;  ///< Of the last frame.
  AnalysisScheduler scheduler_;
  std::optional<SecondPass> second_pass_;  ///< In place of the scheduler.
  Falloffs fixed_;                         ///< Of a fixed model.
  std::optional<std::pair<Framing, Transfer>> fixed_for_;
  CircleWatch circles_;
  Falloffs falloffs_;  ///< In force.
  Corrector corrector_;
  Shading shading_;
  bool prepared_ = false;
  bool first_pass_ = false;
  bool advised_ = false;  ///< The user has been told what to do about an unsure estimate.

  /// Last, so that its thread has ended before the rest is destroyed.
  ProfileSaver saver_{[this] { return draft(); },
                      [this](const std::string& warning) { warn(warning); }};
};

}  // namespace dv
