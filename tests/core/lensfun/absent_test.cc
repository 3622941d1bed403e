// For a build without Lensfun.
#include <devignette/source.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/core/support/handle.h"

namespace dv::test {
namespace {

TEST(WithoutLensfun, EachWayToAskForItSaysThatItWasLeftOut) {
  const auto cause = testing::HasSubstr("built without Lensfun");
  for (const char* option : {"lens=Canon EF 50mm f/1.4 USM", "camera=Nikon D90"}) {
    EXPECT_THAT([&] { Handle("model=lensfun").set(option); },
                testing::ThrowsMessage<std::runtime_error>(cause));
  }
  devignette_error error{};
  const auto found = [](void*, const devignette_lensfun_entry*) { ADD_FAILURE(); };
  EXPECT_EQ(devignette_search_lensfun("Canon", found, nullptr, &error), DEVIGNETTE_ERROR_OPTION);
  EXPECT_THAT(error.message, cause);
}

}  // namespace
}  // namespace dv::test
