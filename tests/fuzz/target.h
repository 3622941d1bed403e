// What every fuzz target defines, and how it reports a fault.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string_view>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace dv::test {

/// Aborts, which is how a fuzzer hears of a fault.
inline void require(bool holds, std::string_view promise) {
  if (holds) return;
  std::cerr << "does not hold: " << promise << '\n';
  std::abort();
}

}  // namespace dv::test
