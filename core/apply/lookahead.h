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

  /// Call it in the loops that do the work.
  void fetch_some() {
    constexpr int kCacheLine = 64;
    constexpr int kLinesAtOnce = 3;  // Enough to keep up with a vector of pixels at each call.
    if (count_ == 0) return;
    Span& row = rows_[count_ - 1];
    for (int line = 0; line < kLinesAtOnce; ++line) hwy::Prefetch(row.next + line * kCacheLine);
    row.next += kLinesAtOnce * kCacheLine;
    if (row.next >= row.end) --count_;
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
