// Words and numbers as people write them in files. Nothing here depends on the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dv {

/// Levels. No file of ours comes near it, and whatever walks a tree by recursion stays on its
/// stack.
constexpr int kDeepestNesting = 64;

/// Changes only the ASCII letters.
std::string lower_case(std::string_view text);

std::string_view trimmed(std::string_view text);

/// These remove the first word or line from `text`, and return it without the blanks around it.
/// Quotes hide the blanks within a word.
std::string_view take_word(std::string_view& text);
std::string_view take_line(std::string_view& text);

/// Nothing unless all of `text`, but for blanks around it, is one finite number.
std::optional<double> parse_number(std::string_view text);

/// The start of some text from a file, in quotes, and safe to show on a terminal.
std::string quote(std::string_view text);

}  // namespace dv
