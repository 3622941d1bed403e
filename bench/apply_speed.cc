// Time to correct a frame in place on one thread, as a ratio to a memcpy of that frame. The two
// take turns, so a busy machine slows both.
//
// usage: apply-speed [--benchmark_filter=REGEX] [CLIP]
#include <benchmark/benchmark.h>
#include <hwy/targets.h>

#include <ctime>

#include "bench/footage.h"

namespace {

using bench::Frame;
using bench::kYuv420;

constexpr bench::Pixels kNv12{"nv12", DEVIGNETTE_LAYOUT_NV12};
constexpr bench::Pixels kYuv420p10{"yuv420p10le", DEVIGNETTE_LAYOUT_YUV420, 10};

struct Case {
  const char* name;
  bench::Pixels pixels;
  int height = 1080;
  bool moving = false;    ///< The gain changes on every frame, as while an estimate settles.
  bool vignetted = true;  ///< If not, the gain drives much of the picture to white.
  const char* option = "dither";
  const char* value = "on";
};

const Case kCases[] = {
    {"yuv420p", kYuv420},
    {"yuv420p/moving", kYuv420, 1080, true},
    {.name = "yuv420p/soft", .pixels = kYuv420, .option = "highlights", .value = "soft"},
    {.name = "yuv420p/clipping", .pixels = kYuv420, .vignetted = false},
    {"yuv420p/720p", kYuv420, 720},
    {"yuv420p/4K", kYuv420, 2160},
    {"yuv420p/4K/moving", kYuv420, 2160, true},
    {"yuv420p/8K", kYuv420, 4320},
    {"nv12", kNv12},
    {"nv12/moving", kNv12, 1080, true},
    {"nv12/4K", kNv12, 2160},
    {"nv12/4K/moving", kNv12, 2160, true},
    {"yuyv", {"yuyv422", DEVIGNETTE_LAYOUT_YUYV}},
    {"yuv420p10", kYuv420p10},
    {.name = "yuv420p10/pq", .pixels = kYuv420p10, .option = "transfer", .value = "pq"},
    {.name = "yuv420p10/hlg", .pixels = kYuv420p10, .option = "transfer", .value = "hlg"},
    {"p010", {"p010le", DEVIGNETTE_LAYOUT_NV12, 10, 6}},
    {"rgba", {"rgba", DEVIGNETTE_LAYOUT_RGBA}},
    {"yuv444p", {"yuv444p", DEVIGNETTE_LAYOUT_YUV444}},
};

/// A clip's frames, and as many to copy them to. Each set is several times any processor's cache.
class Stage {
 public:
  explicit Stage(std::string clip) : clip_(std::move(clip)) {}

  /// Keeps what it has if that suits the case.
  void set_for(const Case& test) {
    const std::string wanted = dv::join(test.pixels.name, test.height, test.vignetted);
    if (wanted == held_) return;
    constexpr size_t kBytes = 200'000'000;
    constexpr int kPitch = 4;  // To see more of the clip.
    const size_t count = kBytes / Frame(test.pixels, test.height).size;
    footage = bench::read_footage(clip_, test.pixels, test.height, count, kPitch, test.vignetted);
    copies.clear();
    while (copies.size() < count) copies.emplace_back(test.pixels, test.height);
    held_ = wanted;
  }

  std::deque<Frame> footage;
  std::deque<Frame> copies;

 private:
  std::string clip_;
  std::string held_;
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

/// With `cached`, both work on frames that have just been written. Otherwise all come from memory.
[[maybe_unused]] void run(benchmark::State& state, Stage* stage, const Case& test, int64_t target,
                          bool cached) {
  hwy::SetSupportedTargetsForTest(target);
  stage->set_for(test);
  const auto& footage = stage->footage;
  auto& copies = stage->copies;
  const size_t count = footage.size();
  for (size_t i = 0; i < count; ++i) copies[i].copy(footage[i]);
  bench::Filter filter;
  filter.set_lens().set(test.option, test.value);

  std::vector<double> copying;
  std::vector<double> correcting;
  for (size_t i = 0; state.KeepRunning(); ++i) {
    if (test.moving) devignette_set_number(filter.get(), "strength", 1 - i % 9 * 0.01, nullptr);
    if (cached) {
      copies[1].copy(footage[i % count]);
      for (int pass = 0; pass < 2; ++pass) copies[0].copy(copies[1]);
    }
    const Frame& from = cached ? copies[1] : footage[i % count];
    Frame& to = copies[cached ? 0 : i % count];
    const Frame& work = copies[cached ? 0 : (i + count / 2) % count];
    copying.push_back(seconds_of([&] { to.copy(from); }));
    correcting.push_back(seconds_of([&] { filter.process(work.descriptor); }));
    state.SetIterationTime(correcting.back());
  }
  const double apply = bench::quantile(correcting, 0.5);
  const double copy = bench::quantile(copying, 0.5);
  state.counters["apply_us"] = 1e6 * apply;
  state.counters["memcpy_us"] = 1e6 * copy;
  state.counters["ns_a_pixel"] = 1e9 * apply / (footage[0].descriptor.width * test.height);
  state.counters["ratio"] = apply / copy;
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  Stage stage(argc > 1 ? argv[1] : bench::kClip);
  const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
  for ([[maybe_unused]] const Case& test : kCases) {
    for (const int64_t target : targets) {
      if (target != targets.front() && target != HWY_AVX2) continue;
      for ([[maybe_unused]] const bool cached : {false, true}) {
#ifndef __clang_analyzer__  // It takes the library's registry for a leak.
        const std::string name =
            dv::join(test.name, cached ? "/cached/" : "/memory/", hwy::TargetName(target));
        benchmark::RegisterBenchmark(name.c_str(), run, &stage, test, target, cached)
            ->UseManualTime()
            ->Iterations(200)
            ->Unit(benchmark::kMicrosecond);
#endif
      }
    }
  }
  benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
  std::fprintf(stderr, "apply-speed: %s\n", error.what());
  return 1;
}
