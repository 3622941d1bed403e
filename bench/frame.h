#pragma once

#include <devignette/devignette.h>

#include <algorithm>
#include <cstdint>
#include <random>
#include <vector>

#include "frame/format.h"

namespace bench {

/// A 16:9 frame of noise in one block of memory. No path branches on sample values, so any picture
/// costs the same to correct.
class Frame {
 public:
  Frame(devignette_layout layout, int depth, int shift, int height) {
    descriptor.layout = layout;
    descriptor.depth = depth;
    descriptor.shift = shift;
    descriptor.width = height * 16 / 9;
    descriptor.height = height;
    const dv::Format format(descriptor, dv::Transfer::kAuto);
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.strides[plane] =
          format.plane_samples(plane, descriptor.width) * format.sample_bytes();
      size += descriptor.strides[plane] * format.plane_rows(plane, height);
    }
    constexpr size_t kAlignment = 64;  // As FFmpeg gives.
    memory_.resize(size / 2 + kAlignment);
    const unsigned mask = depth == 8 ? 0xFFFF : ((1 << depth) - 1) << shift;
    std::ranges::generate(
        memory_, [mask, random = std::minstd_rand()]() mutable { return random() & mask; });
    auto* next = reinterpret_cast<uint8_t*>(memory_.data());
    next += -reinterpret_cast<uintptr_t>(next) % kAlignment;
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.planes[plane] = next;
      next += descriptor.strides[plane] * format.plane_rows(plane, height);
    }
  }
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  devignette_frame descriptor{};
  size_t size = 0;

 private:
  std::vector<uint16_t> memory_;
};

inline double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<size_t>(share * static_cast<double>(values.size()))];
}

}  // namespace bench
