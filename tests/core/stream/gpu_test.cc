// When the core waits for a GPU. Software GL is never late, so this reducer stands for a slow one.
#include <devignette/gpu.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "tests/core/support/handle.h"

namespace dv::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Has a grey thumbnail ready only when it is waited for, and notes the frames of each call.
class SlowGpu {
 public:
  explicit SlowGpu(std::string_view options) : filter(options) {}

  /// At 20 frames a second.
  devignette_status play(int frames) {
    const devignette_gpu_reducer reducer{start, read, this};
    for (const int end = frame_ + frames; frame_ < end; ++frame_) {
      devignette_frame frame{};
      frame.depth = 8;
      frame.width = frame.height = 64;
      frame.duration = 0.05;
      const auto status = devignette_gpu_prepare(filter.get(), &frame, &reducer, &shading, &error);
      if (status != DEVIGNETTE_OK) return status;
    }
    return DEVIGNETTE_OK;
  }

  Handle filter;
  std::vector<int> starts, waits;
  bool broken = false;
  devignette_gpu_shading shading{};
  devignette_error error{};

 private:
  static int start(void* opaque, const devignette_gpu_blocks* blocks) {
    auto& self = *static_cast<SlowGpu*>(opaque);
    self.starts.push_back(self.frame_);
    self.floats_ = 4 * blocks->columns * blocks->rows;
    return 1;
  }

  static int read(void* opaque, int wait, float* texels) {
    auto& self = *static_cast<SlowGpu*>(opaque);
    if (self.broken) return -1;
    if (wait == 0) return 0;
    self.waits.push_back(self.frame_);
    std::fill_n(texels, self.floats_, 0.5F);
    return 1;
  }

  int frame_ = 0;
  int floats_ = 0;
};

TEST(Gpu, OnlyTheFirstThumbnailIsAwaitedBeforeItIsToTakeEffect) {
  SlowGpu gpu("interval=0.5");
  ASSERT_EQ(gpu.play(25), DEVIGNETTE_OK);
  EXPECT_THAT(gpu.starts, ElementsAre(0, 10, 20));
  EXPECT_THAT(gpu.waits, ElementsAre(0, 14, 24));
}

TEST(Gpu, LiveNeverWaitsAndQueuesNothingBehindALateThumbnail) {
  SlowGpu gpu("live=1");
  ASSERT_EQ(gpu.play(25), DEVIGNETTE_OK);
  EXPECT_THAT(gpu.starts, ElementsAre(0));
  EXPECT_THAT(gpu.waits, IsEmpty());
  gpu.filter.finish();
  EXPECT_EQ(gpu.filter.estimate().analyses, 0);
}

TEST(Gpu, AFixedModelNeedsAThumbnailASecondAndOneUploadForEachChange) {
  SlowGpu gpu("model=natural:fov=80");
  gpu.play(1);
  const uint64_t first = gpu.shading.serial;
  gpu.play(10);
  EXPECT_EQ(gpu.shading.serial, first);
  gpu.filter.set("strength=0.5");
  gpu.play(1);
  EXPECT_NE(gpu.shading.serial, first);
  EXPECT_THAT(gpu.starts, testing::ElementsAre(0));  // To look for an image circle.
}

TEST(Gpu, AFailedReadIsAnErrorFromWhichTheStreamRecovers) {
  SlowGpu gpu("");
  gpu.broken = true;
  EXPECT_EQ(gpu.play(1), DEVIGNETTE_ERROR_SYSTEM);
  EXPECT_THAT(gpu.error.message, testing::HasSubstr("thumbnail"));
  gpu.broken = false;
  EXPECT_EQ(gpu.play(10), DEVIGNETTE_OK);
  EXPECT_GT(gpu.filter.estimate().analyses, 0);
}

}  // namespace
}  // namespace dv::test
