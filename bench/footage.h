// Real frames for the benchmarks, decoded by the `ffmpeg` on PATH.
#pragma once

#include <devignette/devignette.h>
#include <glib.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <deque>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/frame/format.h"

namespace bench {

/// Hand-held footage that scripts/fetch-samples brings.
constexpr const char* kClip = REAL_CLIP;

struct Pixels {
  const char* name;  ///< FFmpeg's.
  devignette_layout layout;
  int depth = 8;
  int shift = 0;
};

constexpr Pixels kYuv420{"yuv420p", DEVIGNETTE_LAYOUT_YUV420};

/// A 16:9 frame in one block of memory.
class Frame {
 public:
  Frame(const Pixels& pixels, int height) {
    descriptor.layout = pixels.layout;
    descriptor.depth = pixels.depth;
    descriptor.shift = pixels.shift;
    descriptor.width = height * 16 / 9;
    descriptor.height = height;
    const dv::Format format(descriptor, dv::Transfer::kAuto);
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.strides[plane] =
          format.plane_samples(plane, descriptor.width) * format.sample_bytes();
      size += descriptor.strides[plane] * format.plane_rows(plane, height);
    }
    constexpr size_t kAlignment = 64;  // As FFmpeg gives.
    memory_.resize(size + kAlignment);
    uint8_t* next = memory_.data() + -reinterpret_cast<uintptr_t>(memory_.data()) % kAlignment;
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.planes[plane] = next;
      next += descriptor.strides[plane] * format.plane_rows(plane, height);
    }
  }
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  void copy(const Frame& from) {
    std::memcpy(descriptor.planes[0], from.descriptor.planes[0], size);
  }

  devignette_frame descriptor{};
  size_t size = 0;

 private:
  std::vector<uint8_t> memory_;
};

class Filter {
 public:
  Filter& set(const char* name, const char* value) {
    check(devignette_set(get(), name, value, &error_));
    return *this;
  }
  Filter& set_profile(const std::string& text) {
    check(devignette_set_profile(get(), text.c_str(), &error_));
    return *this;
  }
  /// A lens that loses 1.9 stops in the corners.
  Filter& set_lens() { return set("model", "natural").set("fov", "80"); }
  void process(const devignette_frame& frame) {
    check(devignette_process(get(), &frame, &frame, &error_));
  }
  devignette* get() const { return handle_.get(); }

 private:
  void check(devignette_status status) const {
    if (status != DEVIGNETTE_OK) throw std::runtime_error(error_.message);
  }

  std::unique_ptr<devignette, decltype(&devignette_destroy)> handle_{
      devignette_create(nullptr, nullptr), devignette_destroy};
  devignette_error error_{};
};

/// Every `pitch`th frame of a clip, which is repeated if it is too short. With `vignetted`, they
/// are seen through the lens of Filter::set_lens().
inline std::deque<Frame> read_footage(const std::string& clip, const Pixels& pixels, int height,
                                      size_t count, int pitch, bool vignetted) {
  const std::unique_ptr<char, decltype(&g_free)> quoted(g_shell_quote(clip.c_str()), g_free);
  const std::string command =
      dv::join("ffmpeg -nostdin -v error -stream_loop -1 -i ", quoted.get(), " -frames:v ", count,
               " -vf framestep=", pitch, ",scale=", height * 16 / 9, ":", height, " -pix_fmt ",
               pixels.name, " -f rawvideo -");
  const std::unique_ptr<FILE, int (*)(FILE*)> pipe(popen(command.c_str(), "r"), pclose);
  Filter lens;
  lens.set_lens().set("direction", "add");
  std::deque<Frame> footage;
  while (footage.size() < count) {
    const Frame& frame = footage.emplace_back(pixels, height);
    if (!pipe || std::fread(frame.descriptor.planes[0], frame.size, 1, pipe.get()) != 1) {
      throw std::runtime_error(clip + ": ffmpeg cannot decode it; name another clip");
    }
    if (vignetted) lens.process(frame.descriptor);
  }
  return footage;
}

inline double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<size_t>(share * static_cast<double>(values.size()))];
}

}  // namespace bench
