// Loads the plug-in as a host does. On Windows no real host is at hand for test_frei0r.py.
//
// usage: load-test PLUG_IN
#include <gtest/gtest.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

#include <string_view>
#include <vector>

extern "C" {
#include <frei0r.h>
}

#include "tests/core/support/scratch_folder.h"

namespace dv::test {
namespace {

#ifdef _WIN32
void* load(const char* path) { return LoadLibraryW(std::filesystem::absolute(path).c_str()); }
void* find(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}
#else
void* load(const char* path) { return dlopen(path, RTLD_NOW); }
void* find(void* library, const char* name) { return dlsym(library, name); }
#endif

void* plug_in = nullptr;

#define CALL(name) reinterpret_cast<decltype(&(name))>(find(plug_in, #name))

int parameter_named(std::string_view name) {
  f0r_plugin_info_t plug_in_info{};
  CALL(f0r_get_plugin_info)(&plug_in_info);
  for (int index = 0; index < plug_in_info.num_params; ++index) {
    f0r_param_info_t info{};
    CALL(f0r_get_param_info)(&info, index);
    if (name == info.name) return index;
  }
  throw std::invalid_argument("no such parameter");
}

using Frei0r = InScratchFolder;

TEST_F(Frei0r, ItCorrectsWithAProfileWhoseNameIsNotAscii) {
  ASSERT_NE(plug_in, nullptr);
  ASSERT_EQ(CALL(f0r_init)(), 1);
  put("objektív 広角.json", R"({"format": "devignette-profile", "version": 1, "aspect": 1,
      "confidence": 1, "center_x": 0.5, "center_y": 0.5, "squeeze": 1, "reach": 1,
      "curve": [1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5, 0.5]})");
  constexpr int kSide = 64;
  f0r_instance_t instance = CALL(f0r_construct)(kSide, kSide);
  const char* options = "model=profile profile=objektív 広角.json";
  CALL(f0r_set_param_value)(instance, static_cast<void*>(&options), parameter_named("options"));
  const std::vector<uint32_t> grey(kSide * kSide, 0xFF646464);
  std::vector<uint32_t> out(grey.size());
  CALL(f0r_update)(instance, 0, grey.data(), out.data());
  CALL(f0r_destruct)(instance);

  EXPECT_NEAR(out[kSide * kSide / 2 + kSide / 2] & 0xFF, 100, 1);
  EXPECT_NEAR(out[0] & 0xFF, 138, 1);  // Twice the light of sRGB's code 100.
}

TEST_F(Frei0r, ItExportsNothingOfTheLibrarysInside) {
  ASSERT_NE(plug_in, nullptr);
  EXPECT_EQ(find(plug_in, "parameters_set"), nullptr);
}

}  // namespace
}  // namespace dv::test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  if (argc == 2) dv::test::plug_in = dv::test::load(argv[1]);
  return RUN_ALL_TESTS();
}
