// The option table as C++: an enum for each choice, and a struct with a field for each row.
#pragma once

#include <devignette/devignette.h>

#include <bitset>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dv {

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names, not expressions.
#define DEVIGNETTE_VALUE(option, index, Id, ...) Id = index,
#define DEVIGNETTE_CHOICE(name, models, Type, count, pins, help, values) enum class Type { values };
#include <devignette/options.h>

/// Plain values, with no locking.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the fields follow the table's order.
struct Options {
#define DEVIGNETTE_NUMBER(name, models, initial, ...) double name = initial;
#define DEVIGNETTE_SWITCH(name, models, initial, ...) bool name = (initial) != 0;
#define DEVIGNETTE_TEXT(name, ...) std::string name;
#define DEVIGNETTE_CHOICE(name, models, Type, ...) Type name{};
#include <devignette/options.h>
  // NOLINTEND(bugprone-macro-parentheses)

  /// These throw an Error that names the option, and then change nothing.
  void set(std::string_view name, std::string_view text);
  void set(std::string_view name, double number);
  void unset(std::string_view name);
  double number(std::string_view name) const;
  std::string text(std::string_view name) const;

  /// Whether the user set the option, even if to its default.
  bool given(std::string_view name) const;

  /// One warning for each option that was changed in vain, since neither the model nor `also`
  /// reads it.
  std::vector<std::string> ignored(Model also) const;

 private:
  std::bitset<64> given_;
};

std::span<const devignette_option> option_table();

/// Takes any spelling that Options::set takes, and throws as it does.
const devignette_option& find_option(std::string_view name);

}  // namespace dv
