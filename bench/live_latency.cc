// How long each 4K frame of a live stream spends in the blind filter. The frames come in real time.
// A memcpy of each frame shows how much of the spread is the machine's own.
//
// usage: live-latency [CLIP]
#include <chrono>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <thread>

#include "bench/footage.h"

namespace {

using Clock = std::chrono::steady_clock;
using nlohmann::json;

constexpr int kRate = 30;

/// A camera whose iris, tint and tone curve swing, each at its own pace.
std::string profile_at(double seconds) {
  const auto swing = [&](double from, double to, double period) {
    return std::lerp(from, to, (1 - std::cos(2 * std::numbers::pi * seconds / period)) / 2);
  };
  const auto curve = [](double loss) {
    std::vector<double> values;
    for (int i = 0; i <= 256; ++i) values.push_back(1 - loss * std::pow(1.1 * i / 256, 2));
    return values;
  };
  const double loss = swing(0.3, 0.65, 7);
  const double tint = swing(0.02, 0.1, 11);
  const double bend = swing(0.1, 0.6, 17);
  return json{{"format", "devignette-profile"},
              {"version", 2},
              {"aspect", 16.0 / 9},
              {"confidence", 1},
              {"center_x", 0.5},
              {"center_y", 0.5},
              {"squeeze", 1},
              {"reach", 1.1},
              {"curve", curve(loss)},
              {"curve_red", curve(loss + tint)},
              {"curve_green", curve(loss)},
              {"curve_blue", curve(loss - tint / 2)},
              {"tone_slopes", {1 + bend / 2, 1 + bend / 3, 1, 1 - bend / 2, 1 - bend}}}
      .dump();
}

template <class Work>
double milliseconds_of(Work work) {
  const auto start = Clock::now();
  work();
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

void report(const char* name, const std::vector<double>& times) {
  const double median = bench::quantile(times, 0.5);
  std::printf("%s: median %.2f ms; 99 %% take under %.2f times that, and 99.9 %% under %.2f\n",
              name, median, bench::quantile(times, 0.99) / median,
              bench::quantile(times, 0.999) / median);
}

/// No estimate can be relied on to move in all three ways at once, so if it is `changing` it is
/// given a new profile to start from. That is done to so few frames that the median is of the rest.
void stream(const std::deque<bench::Frame>& footage, int seconds, bool changing) {
  constexpr size_t kBuffers = 4;  // As a camera's driver or a decoder cycles through.
  constexpr int kFramesOfAProfile = 5;
  std::deque<bench::Frame> buffers;
  while (buffers.size() < kBuffers)
    buffers.emplace_back(bench::kYuv420, footage[0].descriptor.height);

  bench::Filter filter;
  filter.set("live", "on");
  std::vector<double> times;
  std::vector<double> copies;
  const auto start = Clock::now();
  for (int index = 0; index < seconds * kRate; ++index) {
    const size_t phase = index % (2 * footage.size());
    const bench::Frame& next = footage[std::min(phase, 2 * footage.size() - 1 - phase)];
    bench::Frame& frame = buffers[index % kBuffers];
    frame.descriptor.duration = 1.0 / kRate;
    copies.push_back(milliseconds_of([&] { frame.copy(next); }));
    if (changing && index % kFramesOfAProfile == 0)
      filter.set_profile(profile_at(1.0 * index / kRate));
    std::this_thread::sleep_until(start + index * std::chrono::microseconds(1'000'000 / kRate));
    const double spent = milliseconds_of([&] { filter.process(frame.descriptor); });
    if (!devignette_is_identity(filter.get())) times.push_back(spent);
  }
  if (times.size() < copies.size() / 2)
    throw std::runtime_error("found no vignetting; name another clip");
  report(changing ? "iris, tint and tone curve changing" : "one lens", times);
  report("memcpy", copies);
}

}  // namespace

int main(int argc, char** argv) try {
  constexpr int kHeight = 2160;
  constexpr int kSeconds = 100;
  constexpr size_t kFootage = 30;  // Played to and fro, so that reading it disturbs nothing.

  const auto footage = bench::read_footage(argc > 1 ? argv[1] : bench::kClip, bench::kYuv420,
                                           kHeight, kFootage, 1, true);
  for (const bool changing : {true, false}) stream(footage, kSeconds, changing);
} catch (const std::exception& error) {
  std::fprintf(stderr, "live-latency: %s\n", error.what());
  return 1;
}
