#pragma once

#include <cstdint>

namespace dv {

/// How far the fall-off in force can be trusted, from least to most.
enum class Status : uint8_t { kUnsure, kLearning, kSure };

/// Under this, the estimate is more likely to be visibly off than not.
constexpr float kSureConfidence = 0.5F;

/// Of an estimate for which no more evidence will come.
inline Status final_status(float confidence) {
  return confidence >= kSureConfidence ? Status::kSure : Status::kUnsure;
}

/// Gives the estimator some time to become sure, at the start and whenever it loses confidence.
class StatusTimer {
 public:
  void advance(double seconds) { doubt_seconds_ = sure_ ? 0 : doubt_seconds_ + seconds; }
  void note(float confidence) { sure_ = confidence >= kSureConfidence; }
  /// No more evidence will come.
  void expire() { doubt_seconds_ = kPatienceSeconds; }

  Status status() const {
    if (sure_) return Status::kSure;
    return doubt_seconds_ < kPatienceSeconds ? Status::kLearning : Status::kUnsure;
  }

 private:
  /// A camera that moves is usually sure by then, and one that does not learns little more.
  static constexpr double kPatienceSeconds = 10;

  bool sure_ = false;
  double doubt_seconds_ = 0;
};

}  // namespace dv
