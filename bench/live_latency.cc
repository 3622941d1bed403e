// How long each 4K frame of a live stream spends in the filter. The frames come in real time.
// A memcpy of each frame shows how much of the spread is the machine's own.
//
// usage: live-latency [CLIP]
#include <chrono>
#include <thread>

#include "bench/footage.h"

namespace {

using Clock = std::chrono::steady_clock;

template <class Work>
double milliseconds_of(Work work) {
  const auto start = Clock::now();
  work();
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

void report(const char* name, const std::vector<double>& times) {
  const double median = bench::quantile(times, 0.5);
  const double slowest = bench::quantile(times, 0.99);
  std::printf("%s: median %.2f ms, slowest in a hundred %.2f ms: %.2f times\n", name, median,
              slowest, slowest / median);
}

}  // namespace

int main(int argc, char** argv) try {
  constexpr int kHeight = 2160;
  constexpr int kRate = 30;
  constexpr int kFrames = 900;
  constexpr size_t kFootage = 30;  // Played to and fro, so that reading it disturbs nothing.
  constexpr size_t kBuffers = 4;   // As a camera's driver or a decoder cycles through.

  const auto footage = bench::read_footage(argc > 1 ? argv[1] : bench::kClip, bench::kYuv420,
                                           kHeight, kFootage, 1, true);
  std::deque<bench::Frame> buffers;
  while (buffers.size() < kBuffers) buffers.emplace_back(bench::kYuv420, kHeight);

  bench::Filter filter;
  filter.set("live", "on");
  std::vector<double> times;
  std::vector<double> copies;
  const auto start = Clock::now();
  for (int index = 0; index < kFrames; ++index) {
    const size_t phase = index % (2 * kFootage);
    bench::Frame& frame = buffers[index % kBuffers];
    frame.descriptor.duration = 1.0 / kRate;
    copies.push_back(
        milliseconds_of([&] { frame.copy(footage[std::min(phase, 2 * kFootage - 1 - phase)]); }));
    std::this_thread::sleep_until(start + index * std::chrono::microseconds(1'000'000 / kRate));
    const double spent = milliseconds_of([&] { filter.process(frame.descriptor); });
    if (!devignette_is_identity(filter.get())) times.push_back(spent);
  }
  if (times.size() < kFrames / 2)
    throw std::runtime_error("found no vignetting; name another clip");
  report("filter", times);
  report("memcpy", copies);
} catch (const std::exception& error) {
  std::fprintf(stderr, "live-latency: %s\n", error.what());
  return 1;
}
