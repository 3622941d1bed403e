// Rounding thresholds from an 8 × 8 Bayer matrix. The pattern never moves, so it is reproducible
// and an encoder pays for it once.
#pragma once

#include <array>
#include <cstdint>

#include "apply/region.h"

namespace dv {

constexpr int kThresholdBits = 7;

/// Which pixels of a row the lanes of a vector hold.
enum class Comb { kAll, kEven, kOdd };

namespace dither_detail {

constexpr int kPeriod = 8;
using Row = std::array<uint8_t, kPeriod + kStripSites>;

constexpr uint8_t bayer(int x, int y) {
  int rank = 0;
  for (int bit = 0; bit < 3; ++bit) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return static_cast<uint8_t>(2 * rank + 1);
}

inline constexpr auto kRows = [] {
  std::array<std::array<Row, 3>, kPeriod + 1> rows{};
  for (int y = 0; y <= kPeriod; ++y) {
    for (int comb = 0; comb < 3; ++comb) {
      for (int i = 0; i < kPeriod + kStripSites; ++i) {
        rows[y][comb][i] =
            y == kPeriod ? 1 << (kThresholdBits - 1) : bayer(comb == 0 ? i : 2 * i + comb - 1, y);
      }
    }
  }
  return rows;
}();

}  // namespace dither_detail

/// What to add before rounding down, in 128ths of a code, for a strip that starts at `site`.
/// It repeats every eight sites. Without dither it is one half throughout.
inline const uint8_t* thresholds(bool dither, Comb comb, unsigned site, unsigned y) {
  using namespace dither_detail;
  return &kRows[dither ? y % kPeriod : kPeriod][static_cast<int>(comb)][site % kPeriod];
}

}  // namespace dv
