// How long each 4K frame of a live stream spends in the filter. The frames come in real time.
//
// usage: live-latency [CLIP]
#include <chrono>
#include <thread>

#include "footage.h"

int main(int argc, char** argv) try {
  using Clock = std::chrono::steady_clock;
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
  const auto start = Clock::now();
  for (int index = 0; index < kFrames; ++index) {
    const size_t phase = index % (2 * kFootage);
    bench::Frame& frame = buffers[index % kBuffers];
    frame.copy(footage[std::min(phase, 2 * kFootage - 1 - phase)]);
    frame.descriptor.duration = 1.0 / kRate;
    std::this_thread::sleep_until(start + index * std::chrono::microseconds(1'000'000 / kRate));

    const auto before = Clock::now();
    filter.process(frame.descriptor);
    const std::chrono::duration<double, std::milli> spent = Clock::now() - before;
    if (!devignette_is_identity(filter.get())) times.push_back(spent.count());
  }
  if (times.size() < kFrames / 2)
    throw std::runtime_error("found no vignetting; name another clip");
  const double median = bench::quantile(times, 0.5);
  const double slowest = bench::quantile(times, 0.99);
  std::printf("median %.2f ms, slowest in a hundred %.2f ms: %.2f times\n", median, slowest,
              slowest / median);
} catch (const std::exception& error) {
  std::fprintf(stderr, "live-latency: %s\n", error.what());
  return 1;
}
