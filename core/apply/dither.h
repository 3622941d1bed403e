// Rounding thresholds from an 8 × 8 Bayer matrix. The pattern never moves, so it is reproducible
// and an encoder pays for it once.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

#include "core/apply/region.h"

namespace dv {

constexpr int kDitherPeriod = 8;

/// Which pixels of a row the lanes of a vector hold.
enum class Comb { kAll, kEven, kOdd };

namespace dither_detail {

/// The middle of one of 64 equal steps from 0 to 1.
constexpr double bayer(int x, int y) {
  int rank = 0;
  for (int bit = 0; bit < 3; ++bit) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return (rank + 0.5) / 64;
}

template <class T>
inline constexpr auto kRows = [] {
  constexpr int kLength = 2 * kDitherPeriod + kMaxSites / 2;
  std::array<std::array<std::array<T, kLength>, 3>, kDitherPeriod + 1> rows{};
  for (int y = 0; y <= kDitherPeriod; ++y) {
    for (int comb = 0; comb < 3; ++comb) {
      for (int i = 0; i < kLength; ++i) {
        const double value = y == kDitherPeriod ? 0.5 : bayer(comb == 0 ? i : 2 * i + comb - 1, y);
        rows[y][comb][i] = static_cast<T>(std::is_integral_v<T> ? 256 * value : value);
      }
    }
  }
  return rows;
}();

}  // namespace dither_detail

/// What to add before rounding down, from `site` on: floats in codes, or integers in 256ths.
/// There is a period and a vector of them. Without dither they are one half throughout.
template <class T>
const T* thresholds(bool dither, Comb comb, unsigned site, unsigned y) {
  const auto& row = dither_detail::kRows<T>[dither ? y % kDitherPeriod : kDitherPeriod];
  return &row[static_cast<int>(comb)][site % kDitherPeriod];
}

}  // namespace dv
