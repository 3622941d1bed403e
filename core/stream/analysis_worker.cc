#include "core/stream/analysis_worker.h"

#include <pthread.h>
#include <sched.h>

#include <chrono>
#include <utility>

#include "core/error.h"

namespace dv {
namespace {

/// The scheduler often wakes the worker on the stream's own core, where it would hold up the frame
/// for the whole analysis. In this time a 4K frame is corrected and gone.
constexpr std::chrono::milliseconds kHeadStart{5};

}  // namespace

AnalysisWorker::~AnalysisWorker() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void AnalysisWorker::submit(const Input& input, const FrameContext& context,
                            std::optional<Method> afresh, bool live) {
  if (!thread_.joinable()) thread_ = std::thread(&AnalysisWorker::work, this);
  result_.parts = input.format.parts();
  for (int part = 0; afresh && part < kMostParts; ++part) {
    estimators_[part] = part < result_.parts ? make_estimator(*afresh) : nullptr;
  }
  context_ = context;
  live_ = live;
  if (input.gpu == nullptr) {
    reducer_.gather(input.format, input.frame);
    return wake();
  }
  const devignette_gpu_blocks blocks = reducer_.delegate(input.format);
  if (input.gpu->start(input.gpu->opaque, &blocks) == 0) {
    throw Error(DEVIGNETTE_ERROR_SYSTEM, "the GPU cannot draw a thumbnail of ", blocks.columns, "x",
                blocks.rows, "; use a fixed model, or the filter on the CPU");
  }
  busy_ = awaits_gpu_ = true;
}

void AnalysisWorker::fetch(const devignette_gpu_reducer& gpu, bool wait) {
  const int outcome = gpu.read(gpu.opaque, wait, reducer_.texels());
  if (outcome == 0 && !wait) return;
  give_up();
  if (outcome <= 0) {
    throw Error(
        DEVIGNETTE_ERROR_SYSTEM,
        "the GPU does not return the thumbnail; use a fixed model, or the filter on the CPU");
  }
  wake();
}

void AnalysisWorker::wake() {
  busy_ = true;
  {
    const std::lock_guard lock(mutex_);
    working_ = true;
  }
  changed_.notify_all();
}

std::optional<Analysis> AnalysisWorker::collect(bool wait) {
  if (!busy_ || awaits_gpu_) return std::nullopt;
  std::unique_lock lock(mutex_);
  if (working_ && !wait) return std::nullopt;
  changed_.wait(lock, [this] { return !working_; });
  busy_ = false;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return result_;
}

void AnalysisWorker::analyse() {
  reducer_.develop();
  for (int part = 0; part < result_.parts; ++part) {
    const Thumbnail& thumbnail = reducer_.part(part);
    Estimate& estimate = result_.estimates[part];
    estimate = estimators_[part]->observe(thumbnail, context_);
    if (part > 0) continue;
    result_.bright_channel = measure_bright_channel(thumbnail, estimate.shown.falloff.axis);
  }
}

void AnalysisWorker::work() {
#ifdef SCHED_BATCH
  // A batch thread does not push aside the one that wakes it. If this fails, nothing is lost.
  const sched_param priority{};
  pthread_setschedparam(pthread_self(), SCHED_BATCH, &priority);
#endif
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return working_ || closing_; });
    if (closing_) return;
    if (live_ && changed_.wait_for(lock, kHeadStart, [this] { return closing_; })) return;
    lock.unlock();
    try {
      analyse();
    } catch (...) {
      failure_ = std::current_exception();
    }
    lock.lock();
    working_ = false;
    changed_.notify_all();
  }
}

}  // namespace dv
