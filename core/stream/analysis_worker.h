#pragma once

#include <devignette/gpu.h>

#include <array>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "core/estimate/estimator.h"
#include "core/scene/bright_channel.h"
#include "core/stream/input.h"
#include "core/thumbnail/reducer.h"

namespace dv {

struct Analysis {
  int parts = 1;
  std::array<Estimate, kMostParts> estimates;
  RadialBrightChannel bright_channel;  ///< Of the first part.
};

/// Runs an estimator for each lens beside the stream, on one frame at a time.
/// Only the stream's thread calls it.
class AnalysisWorker {
 public:
  AnalysisWorker() = default;
  AnalysisWorker(const AnalysisWorker&) = delete;
  AnalysisWorker& operator=(const AnalysisWorker&) = delete;
  ~AnalysisWorker();

  /// True from submit() until collect() has returned the result.
  bool busy() const { return busy_; }

  /// Takes what it needs from the frame and returns. Must not be busy(). With `afresh`, a new
  /// estimator of that kind replaces the last one; the first call needs that, and so does
  /// a change of `lenses`. With `live`, the
  /// analysis lets the stream finish its frame first.
  void submit(const Input& input, const FrameContext& context, std::optional<Method> afresh,
              bool live);

  /// Whether the thumbnail of the submitted frame is still on the GPU.
  bool awaits_gpu() const { return awaits_gpu_; }
  /// Starts on that thumbnail, unless it is not ready and `wait` is false.
  void fetch(const devignette_gpu_reducer& gpu, bool wait);
  /// Does without that thumbnail.
  void give_up() { busy_ = awaits_gpu_ = false; }

  /// The result, unless it awaits_gpu(), or is not ready and `wait` is false. Rethrows what the
  /// estimator threw.
  std::optional<Analysis> collect(bool wait);

  /// As Estimator::evidence. Must not be busy().
  std::shared_ptr<const LensEvidence> evidence(int part, uint64_t lens) const {
    return estimators_[part] ? estimators_[part]->evidence(lens) : nullptr;
  }

 private:
  void wake();
  void analyse();
  void work();

  bool busy_ = false;
  bool awaits_gpu_ = false;

  // The worker owns these while `working_` is set, and the stream otherwise.
  Reducer reducer_;
  FrameContext context_;
  bool live_ = false;
  std::array<std::unique_ptr<Estimator>, kMostParts> estimators_;
  Analysis result_;
  std::exception_ptr failure_;

  std::mutex mutex_;
  std::condition_variable changed_;
  bool working_ = false;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace dv
