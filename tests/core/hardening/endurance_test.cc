// Long streams: memory stays flat, and nothing drifts.
#include <gtest/gtest.h>
#ifdef _WIN32
#include <windows.h>

#include <psapi.h>
#else
#include <unistd.h>
#endif

#include <fstream>
#include <thread>

#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace dv::test {
namespace {

/// Bytes. Half a byte for each of a million frames, and room for a stack to touch new pages.
constexpr long kMemorySlack = 512 << 10;

long resident_bytes() {
#ifdef _WIN32
  PROCESS_MEMORY_COUNTERS counters{};
  EXPECT_TRUE(GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters));
  EXPECT_GT(counters.WorkingSetSize, 0);
  return counters.WorkingSetSize;
#else
  long size = 0;
  long resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  EXPECT_GT(resident, 0);
  return resident * sysconf(_SC_PAGESIZE);
#endif
}

/// A camera that stares at a wall, at a rate that is no whole number of the clock's ticks.
class Stream {
 public:
  static constexpr double kRate = 60000.0 / 1001;

  explicit Stream(const char* options) : filter(options) {
    paint_flat_field(wall_, 0.4, -0.5);
    wall_.frame.flags = DEVIGNETTE_FRAME_TIMED;
  }

  void play_until(int frames) {
    for (; played_ < frames; ++played_) {
      wall_.frame.time = played_ / kRate;
      ASSERT_EQ(devignette_process(filter.get(), &wall_.frame, &out.frame, nullptr), DEVIGNETTE_OK);
    }
  }

  Handle filter;
  Picture out{kSpec};

 private:
  static constexpr PictureSpec kSpec{.width = 64, .height = 48};

  Picture wall_{kSpec};
  int played_ = 0;
};

TEST(Endurance, AMillionFramesTakeNoMoreMemoryAndComeOutLikeTheFirst) {
  constexpr int kFrames = 1'000'000;
  constexpr double kInterval = 10;
  Stream stream("interval=10");
  stream.play_until(20'000);
  const Picture early(stream.out);
  const double loss = stream.filter.estimate().corner_loss;
  ASSERT_GT(loss, 0.3);
  const long memory = resident_bytes();

  stream.play_until(kFrames);
  EXPECT_LT(resident_bytes() - memory, kMemorySlack);
  EXPECT_NEAR(stream.filter.estimate().corner_loss, loss, 0.005);
  EXPECT_NEAR(stream.out.code(0, 0, 0), early.code(0, 0, 0), 1);
  EXPECT_NEAR(stream.filter.estimate().analyses, kFrames / Stream::kRate / kInterval, 1);
}

TEST(Endurance, SixteenInstancesTakeNoMoreMemoryAndStayInStep) {
  std::vector<std::unique_ptr<Stream>> streams(16);
  for (auto& stream : streams) stream = std::make_unique<Stream>("");
  const auto play_until = [&](int frames) {
    std::vector<std::jthread> threads;
    threads.reserve(streams.size());
    for (auto& stream : streams) threads.emplace_back(&Stream::play_until, stream.get(), frames);
  };
  play_until(300);
  const double loss = streams[0]->filter.estimate().corner_loss;
  const long memory = resident_bytes();

  play_until(1800);
  EXPECT_LT(resident_bytes() - memory, kMemorySlack * std::ssize(streams));
  EXPECT_NEAR(streams[0]->filter.estimate().corner_loss, loss, 0.02);
  for (const auto& stream : streams) {
    EXPECT_EQ(stream->filter.estimate().corner_loss, streams[0]->filter.estimate().corner_loss);
    EXPECT_TRUE(stream->out == streams[0]->out);
  }
}

}  // namespace
}  // namespace dv::test
