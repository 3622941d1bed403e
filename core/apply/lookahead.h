#pragma once

#include <hwy/cache_control.h>

#include <array>
#include <cstdint>

namespace dv {

/// Asks for rows before they are needed. A strip's rows are too short for the processor to see the
/// pattern in time, and asking for a whole row at once would wait on memory.
class Lookahead {
 public:
  void clear() { count_ = 0; }

  void add(const uint8_t* row, int bytes) { rows_[count_++] = {row, row + bytes}; }

  /// Call it between steps of other work.
  void fetch_some() {
    constexpr int kCacheLine = 64;
    constexpr int kLinesAtOnce = 10;  // Fewer than a core can have under way.
    for (int line = 0; line < kLinesAtOnce && count_ > 0; ++line) {
      Span& row = rows_[count_ - 1];
      hwy::Prefetch(row.next);
      if (row.end - row.next > kCacheLine) {
        row.next += kCacheLine;
      } else {
        --count_;
      }
    }
  }

 private:
  struct Span {
    const uint8_t* next;
    const uint8_t* end;
  };

  std::array<Span, 8> rows_{};  ///< Two of luma and two of chroma, in and out.
  int count_ = 0;
};

}  // namespace dv
