#pragma once

#include <devignette/devignette.h>

#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "estimate/bright_channel.h"
#include "estimate/estimator.h"
#include "frame/format.h"
#include "thumbnail/reducer.h"

namespace dv {

struct Analysis {
  Estimate estimate;
  RadialBrightChannel bright_channel;
};

/// Runs an estimator beside the stream, on one frame at a time. Only the stream's thread calls it.
class Analyst {
 public:
  Analyst() = default;
  Analyst(const Analyst&) = delete;
  Analyst& operator=(const Analyst&) = delete;
  ~Analyst();

  /// True from submit() until collect() has returned the result.
  bool busy() const { return busy_; }

  /// Takes what it needs from the frame and returns. Must not be busy(). With `afresh`, a new
  /// estimator of that kind replaces the last one; the first call needs that.
  void submit(const Format& format, const devignette_frame& frame,
              const Circumstances& circumstances, std::optional<Method> afresh);

  /// The result, unless it is not ready and `wait` is false. Rethrows what the estimator threw.
  std::optional<Analysis> collect(bool wait);

 private:
  void work();

  bool busy_ = false;

  // The worker owns these while `working_` is set, and the stream otherwise.
  Reducer reducer_;
  Circumstances circumstances_;
  std::unique_ptr<Estimator> estimator_;
  Analysis result_;
  std::exception_ptr failure_;

  std::mutex mutex_;
  std::condition_variable changed_;
  bool working_ = false;
  bool closing_ = false;
  std::thread worker_;
};

}  // namespace dv
