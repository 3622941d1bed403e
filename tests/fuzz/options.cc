// Each line of the input is `name=value`, or `name` to restore a default, or empty for a frame.
#include <algorithm>
#include <sstream>
#include <string>

#include "tests/fuzz/trial.h"

namespace dv::test {
namespace {

constexpr std::string_view kProfile = R"({"format": "devignette-profile", "version": 1,
    "aspect": 1.5, "confidence": 0.5, "center_x": 0.4, "center_y": 0.5, "squeeze": 1, "reach": 1,
    "curve": [1, 0.9, 0.5]})";

/// More lines would only slow the search.
constexpr int kMostLines = 24;

/// Any value may be taken for a path, so none may lead out of the scratch folder.
std::string confined(std::string value) {
  std::ranges::replace(value, '/', ' ');
  return value == ".." ? "." : value;
}

std::string value_of(const Handle& filter, const std::string& name) {
  std::string text(std::max(devignette_get(filter.get(), name.c_str(), nullptr, 0), 0), '\0');
  devignette_get(filter.get(), name.c_str(), text.data(), text.size() + 1);
  return text;
}

void set(const Handle& filter, const std::string& line) {
  const size_t equals = line.find('=');
  const std::string name = line.substr(0, equals);
  const std::string value = confined(line.substr(equals + 1));
  const std::string before = value_of(filter, name);
  devignette_error error{};
  const char* text = equals == line.npos ? nullptr : value.c_str();
  if (!accepted(devignette_set(filter.get(), name.c_str(), text, &error), error)) {
    return require(value_of(filter, name) == before, "a refusal changes nothing");
  }
  const std::string after = value_of(filter, name);
  require(devignette_set(filter.get(), name.c_str(), after.c_str(), nullptr) == DEVIGNETTE_OK &&
              value_of(filter, name) == after,
          "an option takes the text that it gives");
}

void run(const std::string& input) {
  enter_empty_folder();
  put_file("lens.json", kProfile);
  put_file("look.toml", "[vignette]\namount = -30\n");

  Handle filter("model=poly");
  std::istringstream lines(input);
  std::string line;
  for (int count = 0; count < kMostLines && std::getline(lines, line); ++count) {
    line.resize(std::min(line.find('\0'), line.size()));
    line.empty() ? correct_a_frame(filter, count) : set(filter, line);
  }
  devignette_error error{};
  accepted(devignette_check(filter.get(), &error), error);
  correct_a_frame(filter, input.size());
  accepted(devignette_finish(filter.get(), &error), error);
}

}  // namespace
}  // namespace dv::test

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  dv::test::run({data, data + size});
  return 0;
}
