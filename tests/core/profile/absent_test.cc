// For a build without the importers.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/core/support/handle.h"
#include "tests/core/support/scratch_folder.h"

namespace dv::test {
namespace {

using WithoutImporters = InScratchFolder;

TEST_F(WithoutImporters, EachOfTheirFormatsIsRefusedByName) {
  const std::tuple<const char*, const char*, const char*> cases[] = {
      {"profile=file", "<x:xmpmeta/>", "LCP"},
      {"profile=file", "\x89PNG\r\n", "PNG"},
      {"preset=file", "[vignette]\namount = -40\n", "preset"},
  };
  for (const auto& [option, bytes, format] : cases) {
    put("file", bytes);
    EXPECT_THAT([text = option] { Handle("").set(text); },
                testing::ThrowsMessage<std::runtime_error>(testing::AllOf(
                    testing::StartsWith("file: "), testing::HasSubstr("without the importers"),
                    testing::HasSubstr(format))));
  }
}

TEST_F(WithoutImporters, AHuginProjectStillLoads) {
  put("pano.pto", "i w64 h64 Vb-0.25 n\"a.jpg\"\n");
  Handle filter("model=profile:profile=pano.pto");
  filter.process(Picture(PictureSpec().sized(64, 64)));
  EXPECT_NEAR(devignette_get_falloff(filter.get(), 1), 0.75, 1e-3);
}

}  // namespace
}  // namespace dv::test
