// How long each 4K frame of a live stream spends in the filter. The frames come in real time.
//
// usage: ffmpeg -i CLIP -s 3840x2160 -pix_fmt yuv420p -f rawvideo - | live-latency
#include <devignette/devignette.h>

#include <chrono>
#include <cstdio>
#include <cstring>
#include <deque>
#include <thread>

#include "frame.h"

int main() {
  using Clock = std::chrono::steady_clock;
  constexpr int kHeight = 2160;
  constexpr int kRate = 30;
  constexpr int kFrames = 600;
  constexpr size_t kFootage = 30;  // Played to and fro, so that reading it disturbs nothing.
  constexpr size_t kBuffers = 4;   // As a camera's driver or a decoder cycles through.

  std::deque<bench::Frame> footage;
  std::deque<bench::Frame> buffers;
  while (buffers.size() < kBuffers) buffers.emplace_back(DEVIGNETTE_LAYOUT_YUV420, 8, 0, kHeight);
  while (footage.size() < kFootage) {
    const bench::Frame& frame = footage.emplace_back(DEVIGNETTE_LAYOUT_YUV420, 8, 0, kHeight);
    if (std::fread(frame.descriptor.planes[0], frame.size, 1, stdin) != 1) {
      std::fprintf(stderr, "live-latency: needs %zu raw 4K yuv420p frames on its input\n",
                   kFootage);
      return 1;
    }
  }

  devignette* filter = devignette_create(nullptr, nullptr);
  devignette_set(filter, "live", "on", nullptr);
  std::vector<double> times;
  const auto start = Clock::now();
  for (int index = 0; index < kFrames; ++index) {
    const size_t phase = index % (2 * kFootage);
    const bench::Frame& source = footage[std::min(phase, 2 * kFootage - 1 - phase)];
    devignette_frame frame = buffers[index % kBuffers].descriptor;
    std::memcpy(frame.planes[0], source.descriptor.planes[0], source.size);
    frame.duration = 1.0 / kRate;
    std::this_thread::sleep_until(start + index * std::chrono::microseconds(1'000'000 / kRate));

    const auto before = Clock::now();
    const devignette_status status = devignette_process(filter, &frame, &frame, nullptr);
    const std::chrono::duration<double, std::milli> spent = Clock::now() - before;
    if (status == DEVIGNETTE_OK && !devignette_is_identity(filter)) times.push_back(spent.count());
  }
  devignette_destroy(filter);
  if (times.size() < kFrames / 2) {
    std::fprintf(stderr, "live-latency: found little to correct; use footage with vignetting\n");
    return 1;
  }
  const double median = bench::quantile(times, 0.5);
  const double slowest = bench::quantile(times, 0.99);
  std::printf("median %.2f ms, slowest in a hundred %.2f ms: %.2f times\n", median, slowest,
              slowest / median);
}
