// The input is a file, which is offered as a profile in any format, as a preset, as a response
// and as shots.
#include <devignette/source.h>

#include <string>

#include "tests/fuzz/trial.h"

namespace dv::test {
namespace {

uint32_t crc32(std::string_view bytes) {
  constexpr uint32_t kPolynomial = 0xEDB88320;
  uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc & 1) * kPolynomial;
  }
  return ~crc;
}

/// Otherwise no changed PNG would get past libpng. A chunk is its length, type, data and checksum.
void mend_png_checksums(std::string& bytes) {
  if (!bytes.starts_with("\x89PNG")) return;
  for (size_t chunk = 8; chunk + 12 <= bytes.size();) {
    size_t length = 0;
    for (int i = 0; i < 4; ++i) length = length << 8 | static_cast<uint8_t>(bytes[chunk + i]);
    if (length > bytes.size() - chunk - 12) return;
    const uint32_t crc = crc32(std::string_view(bytes).substr(chunk + 4, length + 4));
    chunk += length + 12;
    for (int i = 0; i < 4; ++i) bytes[chunk - 1 - i] = static_cast<char>(crc >> 8 * i);
  }
}

void convert_and_read_back(const Handle& filter) {
  devignette_source* source = nullptr;
  devignette_error error{};
  if (!accepted(devignette_source_create(filter.get(), 0, &source, &error), error)) return;
  const devignette_status status =
      devignette_set_profile(filter.get(), devignette_source_profile(source), &error);
  require(status == DEVIGNETTE_OK, std::string("we read what we write, but: ") + error.message);
  devignette_source_destroy(source);
}

void run(std::string bytes) {
  mend_png_checksums(bytes);
  enter_empty_folder();
  put_file("input", bytes);

  Handle filter("model=profile:focal_length=35:aperture=4");
  const auto takes = [&](const char* option) {
    devignette_error error{};
    return accepted(devignette_set(filter.get(), option, "input", &error), error);
  };
  if (takes("preset")) correct_a_frame(filter, bytes.size());
  if (takes("response")) correct_a_frame(filter, bytes.size());
  if (takes("shots")) {
    filter.set("model=auto");
    for (const char* offset : {"time_offset=-1", "time_offset=2.2", "time_offset=1e9"}) {
      filter.set(offset);
      correct_a_frame(filter, bytes.size());
    }
  }
  if (!takes("profile")) return;
  correct_a_frame(filter, bytes.size());
  convert_and_read_back(filter);
}

}  // namespace
}  // namespace dv::test

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  dv::test::run({data, data + size});
  return 0;
}
