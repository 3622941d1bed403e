#include "stream/analyst.h"

#include <utility>

namespace dv {

Analyst::~Analyst() {
  if (!worker_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  worker_.join();
}

void Analyst::submit(const Format& format, const devignette_frame& frame,
                     const Circumstances& circumstances, std::optional<Method> afresh) {
  if (!worker_.joinable()) worker_ = std::thread(&Analyst::work, this);
  if (afresh) estimator_ = make_estimator(*afresh);
  reducer_.gather(format, frame);
  circumstances_ = circumstances;
  busy_ = true;
  {
    const std::lock_guard lock(mutex_);
    working_ = true;
  }
  changed_.notify_all();
}

std::optional<Analysis> Analyst::collect(bool wait) {
  if (!busy_) return std::nullopt;
  std::unique_lock lock(mutex_);
  if (working_ && !wait) return std::nullopt;
  changed_.wait(lock, [this] { return !working_; });
  busy_ = false;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return result_;
}

void Analyst::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return working_ || closing_; });
    if (closing_) return;
    lock.unlock();
    try {
      const Thumbnail& thumbnail = reducer_.develop();
      result_.estimate = estimator_->observe(thumbnail, circumstances_);
      result_.bright_channel = measure_bright_channel(thumbnail, result_.estimate.falloff.axis);
    } catch (...) {
      failure_ = std::current_exception();
    }
    lock.lock();
    working_ = false;
    changed_.notify_all();
  }
}

}  // namespace dv
