// Time to correct one frame on one thread, as a ratio to a memcpy of that frame. The two take
// turns within each benchmark, so a busy machine slows both.
#include <benchmark/benchmark.h>
#include <devignette/devignette.h>
#include <hwy/targets.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <random>
#include <string>
#include <vector>

#include "frame/format.h"

namespace {

struct Case {
  const char* name;
  devignette_layout layout;
  int depth;
  int shift = 0;
  const char* option = "dither";
  const char* value = "on";
  bool moving = false;  ///< The gain changes on every frame, as while an estimate settles.
  int height = 1080;
};

const Case kCases[] = {
    {"yuv420p", DEVIGNETTE_LAYOUT_YUV420, 8},
    {.name = "yuv420p/moving", .layout = DEVIGNETTE_LAYOUT_YUV420, .depth = 8, .moving = true},
    {.name = "yuv420p/4K", .layout = DEVIGNETTE_LAYOUT_YUV420, .depth = 8, .height = 2160},
    {"nv12", DEVIGNETTE_LAYOUT_NV12, 8},
    {"yuyv", DEVIGNETTE_LAYOUT_YUYV, 8},
    {"yuv420p10", DEVIGNETTE_LAYOUT_YUV420, 10},
    {"p010", DEVIGNETTE_LAYOUT_NV12, 10, 6},
    {"yuv444p", DEVIGNETTE_LAYOUT_YUV444, 8},
    {"rgba/srgb", DEVIGNETTE_LAYOUT_RGBA, 8},
    {"yuv420p/soft", DEVIGNETTE_LAYOUT_YUV420, 8, 0, "highlights", "soft"},
    {"yuv420p10/pq", DEVIGNETTE_LAYOUT_YUV420, 10, 0, "transfer", "pq"},
    {"yuv420p10/hlg", DEVIGNETTE_LAYOUT_YUV420, 10, 0, "transfer", "hlg"},
};

/// Noise in one block of memory. No path branches on sample values, so any picture costs the same.
class Frame {
 public:
  explicit Frame(const Case& test) {
    descriptor.layout = test.layout;
    descriptor.depth = test.depth;
    descriptor.shift = test.shift;
    descriptor.width = test.height * 16 / 9;
    descriptor.height = test.height;
    const dv::Format format(descriptor, dv::Transfer::kAuto);
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.strides[plane] =
          format.plane_samples(plane, descriptor.width) * format.sample_bytes();
      size += descriptor.strides[plane] * format.plane_rows(plane, test.height);
    }
    constexpr size_t kAlignment = 64;  // As FFmpeg gives.
    memory_.resize(size / 2 + kAlignment);
    const unsigned mask = test.depth == 8 ? 0xFFFF : ((1 << test.depth) - 1) << test.shift;
    std::ranges::generate(
        memory_, [mask, random = std::minstd_rand()]() mutable { return random() & mask; });
    auto* next = reinterpret_cast<uint8_t*>(memory_.data());
    next += -reinterpret_cast<uintptr_t>(next) % kAlignment;
    for (int plane = 0; plane < format.layout.planes; ++plane) {
      descriptor.planes[plane] = next;
      next += descriptor.strides[plane] * format.plane_rows(plane, test.height);
    }
  }

  devignette_frame descriptor{};
  size_t size = 0;

 private:
  std::vector<uint16_t> memory_;
};

template <class Work>
double seconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  benchmark::ClobberMemory();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double>& values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

void run(benchmark::State& state, const Case& test, int64_t target) {
  hwy::SetSupportedTargetsForTest(target);
  const Frame source(test);
  const Frame work(test);
  devignette* filter = devignette_create(nullptr, nullptr);
  devignette_set(filter, "model", "natural", nullptr);
  devignette_set(filter, "fov", "80", nullptr);
  devignette_set(filter, test.option, test.value, nullptr);

  std::vector<double> copies;
  std::vector<double> corrections;
  while (state.KeepRunning()) {
    if (test.moving)
      devignette_set_number(filter, "strength", 1 - copies.size() % 9 * 0.01, nullptr);
    copies.push_back(seconds_of(
        [&] { std::memcpy(work.descriptor.planes[0], source.descriptor.planes[0], work.size); }));
    corrections.push_back(seconds_of([&] {
      devignette_error error;
      if (devignette_process(filter, &work.descriptor, &work.descriptor, &error) != DEVIGNETTE_OK) {
        state.SkipWithError(error.message);
      }
    }));
    state.SetIterationTime(corrections.back());
  }
  devignette_destroy(filter);
  state.counters["apply_us"] = 1e6 * median(corrections);
  state.counters["memcpy_us"] = 1e6 * median(copies);
  state.counters["ratio"] = median(corrections) / median(copies);
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for (const int64_t target : targets) {
    if (target != targets.front() && target != HWY_AVX2) continue;
    for (const Case& test : kCases) {
      const std::string name = std::string(hwy::TargetName(target)) + "/" + test.name;
#ifndef __clang_analyzer__  // It takes the library's registry for a leak.
      benchmark::RegisterBenchmark(name.c_str(), run, test, target)
          ->UseManualTime()
          ->Unit(benchmark::kMicrosecond);
#endif
    }
  }
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
