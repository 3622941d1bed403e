#pragma once

#include <cstdint>
#include <vector>

#include "media/libav/libav.h"

namespace app {

/// Turns a broadcast clock, which starts anywhere and jumps where recordings were joined, into
/// one that starts at zero and runs on. Formats without such a clock keep their timestamps.
class Timeline {
 public:
  void straighten(const AVFormatContext& container, AVPacket& packet);

 private:
  /// In AV_TIME_BASE units.
  struct Clock {
    int64_t offset = 0;
    int64_t expected = AV_NOPTS_VALUE;
  };

  std::vector<Clock> streams_;
  int64_t latest_offset_ = AV_NOPTS_VALUE;
};

}  // namespace app
