#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>

namespace player {

/// Such as "1:05.20". Hundredths tell one frame from the next.
inline std::string clock_text(double seconds) {
  const long long hundredths = std::llround(std::max(seconds, 0.0) * 100);
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%lld:%02lld.%02lld", hundredths / 6000,
                hundredths / 100 % 60, hundredths % 100);
  return text.data();
}

}  // namespace player
