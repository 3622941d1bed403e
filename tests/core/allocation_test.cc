// A program of its own, since it replaces the allocator.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <new>

#include "tests/core/support/handle.h"
#include "tests/core/support/optics.h"

namespace {

std::atomic<long> allocations = 0;
std::atomic<bool> exhausted = false;

}  // namespace

[[gnu::noinline]] void* operator new(size_t size) {
  ++allocations;
  void* memory = exhausted ? nullptr : std::malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, size_t) noexcept { std::free(memory); }

namespace dv::test {
namespace {

TEST(Allocation, NothingIsAllocatedAfterTheFirstFrame) {
  Picture mild({});
  Picture strong({});
  Picture out({});
  paint_flat_field(mild, 0.5, -0.2);
  paint_flat_field(strong, 0.5, -0.8);
  for (const char* options : {"estimator=fused", "estimator=rbc", "model=natural:fov=80"}) {
    const Handle filter(options);
    ASSERT_EQ(devignette_process(filter.get(), &mild.frame, &out.frame, nullptr), DEVIGNETTE_OK);
    const long before = allocations;
    for (int frame = 0; frame < 100; ++frame) {
      ASSERT_EQ(devignette_process(filter.get(), &strong.frame, &out.frame, nullptr),
                DEVIGNETTE_OK);
    }
    EXPECT_EQ(allocations - before, 0) << options;
  }
}

TEST(Allocation, AProfileAddsNothing) {
  Picture picture({});
  paint_flat_field(picture, 0.5, -0.5);
  for (const char* options : {"model=profile", "estimator=rbc", "freeze=on"}) {
    Handle filter(options);
    ASSERT_EQ(devignette_set_profile(filter.get(), R"({"format": "devignette-profile", "version": 1,
        "aspect": 1, "confidence": 0.5, "center_x": 0.5, "center_y": 0.5, "squeeze": 1,
        "reach": 1, "curve": [1, 0.9, 0.5]})",
                                     nullptr),
              DEVIGNETTE_OK);
    filter.show(picture, 0);
    filter.finish();  // The first analysis, which allocates, is not waited for.
    const long before = allocations;
    for (int frame = 1; frame < 30; ++frame) filter.show(picture, frame / 25.0);
    EXPECT_EQ(allocations - before, 0) << options;
  }
}

TEST(Allocation, RunningOutOfMemoryIsAnErrorThatPasses) {
  Picture picture({});
  paint_flat_field(picture, 0.5, -0.5);
  Handle filter("model=poly:k1=-0.5");
  ASSERT_EQ(devignette_check(filter.get(), nullptr), DEVIGNETTE_OK);
  devignette_error error{};
  exhausted = true;
  const devignette_status status = devignette_prepare(filter.get(), &picture.frame, &error);
  exhausted = false;
  EXPECT_EQ(status, DEVIGNETTE_ERROR_SYSTEM);
  EXPECT_STREQ(error.message, "out of memory");
  EXPECT_TRUE(filter.process(picture) == Handle("model=poly:k1=-0.5").process(picture));
}

}  // namespace
}  // namespace dv::test
