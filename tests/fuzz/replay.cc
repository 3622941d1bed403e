// Stands in for libFuzzer in any build: gives a target each file of a folder, once.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <iterator>
#include <vector>

#include "tests/fuzz/target.h"

int main(int argc, char** argv) try {
  dv::test::require(argc == 2, "the one argument is a folder");
  int count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(std::filesystem::absolute(argv[1]))) {
    std::cerr << entry.path().filename().string() << '\n';
    std::ifstream file(entry.path(), std::ios::binary);
    const std::vector<uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    ++count;
  }
  dv::test::require(count > 0, "the folder has seeds");
  return 0;
} catch (const std::exception& failure) {
  std::cerr << failure.what() << '\n';
  return 1;
}
