// The core's options as flags. CLI11 is slow to compile, so only a main file includes this.
#pragma once

#include <devignette/devignette.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <span>
#include <sstream>
#include <string>
#include <string_view>

#include "app/filter_options.h"
#include "app/output_file.h"

namespace app {

inline const char* value_name(devignette_option_type type) {
  switch (type) {
    case DEVIGNETTE_OPTION_NUMBER:
      return "NUMBER";
    case DEVIGNETTE_OPTION_SWITCH:
      return "on|off";
    case DEVIGNETTE_OPTION_CHOICE:
      return "NAME";
    case DEVIGNETTE_OPTION_TEXT:
      break;
  }
  return "TEXT";
}

inline std::string help_for(const devignette_option& option) {
  std::ostringstream help;
  help << option.help;
  if (option.type == DEVIGNETTE_OPTION_NUMBER) {
    help << " [" << option.min << " to " << option.max << ", default " << option.initial << "]";
  } else if (option.type == DEVIGNETTE_OPTION_SWITCH) {
    help << " [default " << (option.initial != 0 ? "on" : "off") << "]";
  } else if (option.type == DEVIGNETTE_OPTION_CHOICE) {
    for (int index = 0; option.values[index].name != nullptr; ++index) {
      help << "\n  " << option.values[index].name << ": " << option.values[index].help
           << (index == option.initial ? " [default]" : "");
    }
  }
  return help.str();
}

inline std::string group_for(const devignette_option& option) {
  if (*option.models == '\0') return "Correction";
  std::string group = "With --model ";
  for (const char c : std::string_view(option.models)) group += c == ' ' ? " or " : std::string{c};
  return group;
}

/// Adds a flag for each row of the core's table, or for `only` some. The core parses the values,
/// and hears only of those that were given, since giving one can stop the filter from choosing it.
inline void add_filter_flags(CLI::App& command, FilterOptions& given,
                             std::span<const std::string_view> only = {},
                             const char* group = "Estimation") {
  for (int index = 0; const devignette_option* option = devignette_option_at(index); ++index) {
    if (!only.empty() && std::ranges::count(only, option->name) == 0) continue;
    const std::string flag = flag_of(option->name);
    const auto take = [&given, option, flag](const std::string& value) {
      if (reads_file(option->name)) protect_file(value, flag);
      given.emplace_back(option->name, value);
    };
    command.add_option_function<std::string>(flag, take, help_for(*option))
        ->type_name(value_name(option->type))
        ->group(only.empty() ? group_for(*option) : group);
  }
}

}  // namespace app
