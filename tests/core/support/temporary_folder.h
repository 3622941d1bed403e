#pragma once

#include <filesystem>
#include <random>
#include <string>

namespace dv::test {

inline std::filesystem::path make_temporary_folder() {
  namespace fs = std::filesystem;
  while (true) {
    const std::string name = "devignette-" + std::to_string(std::random_device()());
    fs::path folder = fs::absolute(fs::temp_directory_path()) / name;
    if (fs::create_directory(folder)) return folder;
  }
}

}  // namespace dv::test
