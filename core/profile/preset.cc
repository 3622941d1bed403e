#include "core/profile/preset.h"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/file/spelling.h"
#include "core/file/text_file.h"

namespace dv {
namespace {

/// Where the string that opens at `start` ends.
size_t end_of_string(std::string_view text, size_t start) {
  const char mark = text[start];
  const bool long_form = text.substr(start, 3) == std::string(3, mark);
  const std::string_view closing = text.substr(start, long_form ? 3 : 1);
  size_t at = start + closing.size();
  while (at < text.size() && !text.substr(at).starts_with(closing)) {
    at += mark == '"' && text[at] == '\\' ? 2 : 1;
  }
  return std::min(text.find_first_not_of(mark, at), text.size());
}

/// The parser sets no limit to a.dotted.key, and frees its tables by recursion.
void check_nesting(std::string_view text, const std::string& path) {
  int brackets = 0;
  int dots = 0;
  for (size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') --brackets;
    if (c == '.') ++dots;
    if (c == '=' || c == ',' || c == '\n') dots = 0;
    if (brackets + dots > kDeepestNesting) {
      throw FileError(path, "is nested over ", kDeepestNesting, " levels deep");
    }
    at = c == '#' ? text.find('\n', at) : c == '"' || c == '\'' ? end_of_string(text, at) : at + 1;
  }
}

toml::table parse(const std::string& path) {
  const std::optional<std::string> text = read_text_file(path);
  if (!text) throw FileError(path, "no such file; a preset is TOML with a [vignette] table");
  check_nesting(*text, path);
  try {
    return toml::parse(*text);
  } catch (const toml::parse_error& error) {
    const bool code_page = error.description().find("utf-8") != std::string_view::npos;
    throw FileError(
        path, "line ", error.source().begin.line, ": ",
        code_page ? "is in an old code page; save the file as UTF-8" : error.description());
  }
}

/// In any letter case. Null if there is none.
const toml::node* find(const toml::table& table, std::string_view name, const std::string& path) {
  const toml::node* found = nullptr;
  for (const auto& [key, node] : table) {
    if (lower_case(trimmed(key.str())) != name) continue;
    if (found != nullptr) throw FileError(path, "the key ", quote(name), " is given twice");
    found = &node;
  }
  return found;
}

}  // namespace

Preset load_preset(const std::string& path) {
  const toml::table root = parse(path);
  const toml::node* vignette = find(root, "vignette", path);
  const toml::table* table = vignette != nullptr ? vignette->as_table() : nullptr;
  if (table == nullptr) throw FileError(path, "has no [vignette] table");
  const toml::node* amount = find(*table, "amount", path);
  const toml::node* shape = find(*table, "shape", path);
  if (amount == nullptr) throw FileError(path, "[vignette] has no amount");
  if (!amount->is_number()) throw FileError(path, "amount takes a number, without quotes");
  if (shape != nullptr && !shape->is_string())
    throw FileError(path, "shape takes a word in quotes");

  Options look;
  try {
    look.set("amount", amount->value_or(HUGE_VAL));
    if (shape != nullptr) look.set("shape", trimmed(shape->as_string()->get()));
  } catch (const Error& error) {
    throw FileError(path, error.what());
  }
  Preset preset{look.amount, look.shape, ""};
  for (const auto& [key, node] : *table) {
    if (&node == amount || &node == shape) continue;
    preset.warning =
        join(path, ": ", quote(key.str()), " is skipped; [vignette] takes amount and shape");
  }
  return preset;
}

}  // namespace dv
