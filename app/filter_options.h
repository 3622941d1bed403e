#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace app {

/// Names from the core's option table, with the values that the user gave.
using FilterOptions = std::vector<std::pair<std::string, std::string>>;

/// Empty if the option was not given.
inline std::string given_value(const FilterOptions& options, std::string_view name) {
  const auto found = std::ranges::find(options, name, &FilterOptions::value_type::first);
  return found != options.end() ? found->second : "";
}

/// "max_gain" becomes "--max-gain".
inline std::string flag_of(std::string option) {
  std::ranges::replace(option, '_', '-');
  return "--" + option;
}

/// Whether the option's value is a file that it reads.
constexpr bool reads_file(std::string_view option) {
  return option == "profile" || option == "response" || option == "preset" || option == "shots";
}

/// Whether the option's value is a file that it writes.
constexpr bool writes_file(std::string_view option) { return option.starts_with("save_"); }

}  // namespace app
