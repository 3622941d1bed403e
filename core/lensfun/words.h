// The words of a name, and which of them a camera may leave out when it writes the name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dv::lensfun {

using Words = std::vector<std::string>;

inline bool is_number(std::string_view word) { return word[0] >= '0' && word[0] <= '9'; }

/// Runs of letters, and numbers, of a `text` in lower case. Sorted. A range is one word, so 55mm
/// is no part of 16-55mm.
Words words_of(std::string_view text);

/// The same without what only differs in notation: "20mm f/1.7" and "20/F1.7" have the same.
Words marks_of(std::string_view text);

/// Whether a camera may omit `word` from the name with these `marks`, or add it. No such word tells
/// two products apart, as "II" or "STM" does.
bool is_optional(const std::string& word, const Words& marks);

}  // namespace dv::lensfun
