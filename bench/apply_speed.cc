// Time to correct one frame on one thread, as a ratio to a memcpy of that frame. The two take
// turns within each benchmark, so a busy machine slows both.
#include <benchmark/benchmark.h>
#include <devignette/devignette.h>
#include <hwy/targets.h>

#include <cstring>
#include <ctime>
#include <deque>
#include <string>
#include <vector>

#include "frame.h"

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
  size_t frames = 1;  ///< One stays in the cache. Many come from main memory.
};

const Case kCases[] = {
    {"yuv420p", DEVIGNETTE_LAYOUT_YUV420, 8},
    {.name = "yuv420p/moving", .layout = DEVIGNETTE_LAYOUT_YUV420, .depth = 8, .moving = true},
    {.name = "yuv420p/uncached",
     .layout = DEVIGNETTE_LAYOUT_YUV420,
     .depth = 8,
     .moving = true,
     .frames = 32},
    {.name = "nv12/uncached",
     .layout = DEVIGNETTE_LAYOUT_NV12,
     .depth = 8,
     .moving = true,
     .frames = 32},
    {.name = "yuyv/uncached", .layout = DEVIGNETTE_LAYOUT_YUYV, .depth = 8, .frames = 32},
    {.name = "nv12/4K",
     .layout = DEVIGNETTE_LAYOUT_NV12,
     .depth = 8,
     .moving = true,
     .height = 2160},
    {.name = "yuv420p/4K",
     .layout = DEVIGNETTE_LAYOUT_YUV420,
     .depth = 8,
     .moving = true,
     .height = 2160},
    {.name = "yuv420p/720p", .layout = DEVIGNETTE_LAYOUT_YUV420, .depth = 8, .height = 720},
    {.name = "yuv420p/8K", .layout = DEVIGNETTE_LAYOUT_YUV420, .depth = 8, .height = 4320},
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

/// On this thread's own clock, which stops while other programs run.
double now() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

template <class Work>
double seconds_of(Work work) {
  const double start = now();
  work();
  benchmark::ClobberMemory();
  return now() - start;
}

[[maybe_unused]] void run(benchmark::State& state, const Case& test, int64_t target) {
  hwy::SetSupportedTargetsForTest(target);
  std::deque<bench::Frame> frames;
  while (frames.size() < 2 * test.frames)
    frames.emplace_back(test.layout, test.depth, test.shift, test.height);
  devignette* filter = devignette_create(nullptr, nullptr);
  devignette_set(filter, "model", "natural", nullptr);
  devignette_set(filter, "fov", "80", nullptr);
  devignette_set(filter, test.option, test.value, nullptr);

  std::vector<double> copies;
  std::vector<double> corrections;
  while (state.KeepRunning()) {
    const bench::Frame& source = frames[copies.size() % test.frames];
    const bench::Frame& copy = frames[test.frames + copies.size() % test.frames];
    // Of many frames, the one that was copied longest ago has left the cache.
    const bench::Frame& work =
        frames[test.frames + (copies.size() + test.frames / 2) % test.frames];
    if (test.moving)
      devignette_set_number(filter, "strength", 1 - copies.size() % 9 * 0.01, nullptr);
    copies.push_back(seconds_of(
        [&] { std::memcpy(copy.descriptor.planes[0], source.descriptor.planes[0], work.size); }));
    corrections.push_back(seconds_of([&] {
      devignette_error error;
      if (devignette_process(filter, &work.descriptor, &work.descriptor, &error) != DEVIGNETTE_OK) {
        state.SkipWithError(error.message);
      }
    }));
    state.SetIterationTime(corrections.back());
  }
  devignette_destroy(filter);
  const double apply = bench::quantile(corrections, 0.5);
  const double copy = bench::quantile(copies, 0.5);
  state.counters["apply_us"] = 1e6 * apply;
  state.counters["memcpy_us"] = 1e6 * copy;
  state.counters["ratio"] = apply / copy;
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
