#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "tests/core/support/handle.h"

namespace dv::test {
namespace {

using testing::HasSubstr;

std::string refusal(const std::function<void(devignette_frame&)>& damage) {
  Picture picture({});
  picture.fill({0.5, 0.5, 0.5});
  const Picture original(picture);
  damage(picture.frame);
  const Handle filter("model=poly:k1=-0.5");
  devignette_error error{};
  EXPECT_EQ(devignette_process(filter.get(), &picture.frame, &picture.frame, &error),
            DEVIGNETTE_ERROR_FRAME);
  EXPECT_TRUE(picture == original);
  return error.message;
}

TEST(Api, ABadFrameIsRefusedWithItsCause) {
  EXPECT_THAT(refusal([](auto& frame) { frame.width = 0; }), HasSubstr("0x180 is not supported"));
  EXPECT_THAT(refusal([](auto& frame) { frame.height = 16385; }), HasSubstr("1 to 16384"));
  EXPECT_THAT(refusal([](auto& frame) { frame.depth = 32; }), HasSubstr("depth of 32"));
  EXPECT_THAT(refusal([](auto& frame) { frame.shift = 2; }), HasSubstr("do not fit"));
  EXPECT_THAT(refusal([](auto& frame) { frame.planes[2] = nullptr; }), HasSubstr("plane 2"));
  EXPECT_THAT(refusal([](auto& frame) { frame.strides[0] = 319; }), HasSubstr("stride of 319"));
  EXPECT_THAT(refusal([](auto& frame) { frame.pixel_aspect = -1; }), HasSubstr("aspect"));
  EXPECT_THAT(refusal([](auto& frame) { frame.layout = devignette_layout(15); }),
              HasSubstr("layout 15"));
}

TEST(Api, ASliceMustMatchThePreparedFrame) {
  Handle filter("model=poly:k1=-0.5");
  const Picture picture({});
  const Picture smaller({.width = 100});
  devignette_error error{};
  const auto apply = [&](const Picture& out, int slice) {
    EXPECT_EQ(devignette_apply_slice(filter.get(), &picture.frame, &out.frame, slice, 2, &error),
              DEVIGNETTE_ERROR_FRAME);
    return std::string(error.message);
  };
  EXPECT_EQ(apply(picture, 0), "no frame is prepared");
  filter.show(picture, 0);
  EXPECT_THAT(apply(smaller, 0), HasSubstr("differs in size"));
  EXPECT_EQ(apply(picture, 2), "there is no slice 2 of 2");
  EXPECT_EQ(devignette_prepare(filter.get(), nullptr, nullptr), DEVIGNETTE_ERROR_FRAME);
}

TEST(Api, AnExceptionFromTheHostsCallbackBecomesAStatus) {
  devignette* filter =
      devignette_create([](void*, devignette_log_level, const char*) { throw 1; }, nullptr);
  devignette_set(filter, "k1", "1", nullptr);
  EXPECT_EQ(devignette_check(filter, nullptr), DEVIGNETTE_ERROR_SYSTEM);
  devignette_destroy(filter);
}

}  // namespace
}  // namespace dv::test
