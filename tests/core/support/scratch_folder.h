#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>
#include <string_view>

#include "core/file/system_file.h"
#include "tests/core/support/temporary_folder.h"

namespace dv::test {

/// Each test starts in an empty folder of its own, so it can use plain file names.
class InScratchFolder : public testing::Test {
 protected:
  void SetUp() override { std::filesystem::current_path(folder_); }
  void TearDown() override {
    std::filesystem::current_path(previous_);
    std::filesystem::remove_all(folder_);
  }

  static void put(const std::string& name, std::string_view bytes) {
    std::ofstream(path_of(name), std::ios::binary) << bytes;
  }
  static std::string content(const std::string& name) {
    std::ifstream file(path_of(name), std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }
  static long file_count() { return std::distance(std::filesystem::directory_iterator("."), {}); }

 private:
  std::filesystem::path previous_ = std::filesystem::current_path();
  std::filesystem::path folder_ = make_temporary_folder();
};

}  // namespace dv::test
