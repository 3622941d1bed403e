#include "core/lensfun/words.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace dv::lensfun {
namespace {

/// In a name that has all the words of `series`, those of `optional` may be there or not.
struct Habit {
  std::string_view series;
  std::string_view optional;
};

/// A maker is optional only beside a mark that is its own: "35mm f/1.4G" is both Nikon's and
/// Sony's.
constexpr auto kHabits = std::to_array<Habit>({
    {"", "camera co company computer corp corporation electronics imaging inc ltd optical techwin"},
    {"canon ef", "canon"},
    {"canon mp", "canon"},
    {"canon rf", "canon"},
    {"canon ts", "canon"},
    {"dji", "3 air mavic phantom pro vision"},
    {"epson", "seiko"},
    {"kodak", "eastman kodak"},
    {"leica dg", "asph mega ois power"},
    {"lumix", "asph hd mega ois power x"},
    {"m zuiko", "digital ed fisheye is pancake pro zuiko"},
    {"nikkor", "nikon"},
    {"pentax", "asahi ricoh"},
    {"sigma dc", "sigma"},
    {"sigma dg", "sigma"},
    {"sigma dn", "sigma"},
    {"sony dt", "af sony"},
    {"sony sam", "af sony"},
    {"sony ssm", "af sony"},
    {"tamron di", "tamron"},
});

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; }

Words words_in_order(std::string_view text) {
  Words words;
  for (size_t start = 0, end = 0; start < text.size(); start = std::max(end, start + 1)) {
    const bool number = is_digit(text[start]);
    const auto belongs = [&](size_t at) {
      if (!number) return is_letter(text[at]);
      const bool joins = text[at] == '.' || text[at] == ',' || text[at] == '-';
      return is_digit(text[at]) || (joins && at + 1 < text.size() && is_digit(text[at + 1]));
    };
    for (end = start; end < text.size() && belongs(end);) ++end;
    std::string word(text.substr(start, end - start));
    std::ranges::replace(word, ',', '.');
    if (word.ends_with(".0")) word.resize(word.size() - 2);
    if (const size_t at = word.find(".0-"); at != std::string::npos) word.erase(at, 2);
    if (!word.empty()) words.push_back(std::move(word));
  }
  return words;
}

/// The F of "X100F" or "FinePix F10" is not one.
bool is_unit(const Words& words, size_t at) {
  if (at == 0) return false;
  const bool after_number = is_number(words[at - 1]);
  if (words[at] == "mm" || words[at] == "mmf") return after_number;
  const bool before_number = at + 1 < words.size() && is_number(words[at + 1]);
  return words[at] == "f" && before_number && (after_number || words[at - 1] == "mm");
}

}  // namespace

Words words_of(std::string_view text) {
  Words words = words_in_order(text);
  std::ranges::sort(words);
  return words;
}

// Sigma's "| Art 013" is a product line and a year. Lensfun also has it as "[A]" or "| Art A 013".
Words marks_of(std::string_view text) {
  const Words words = words_in_order(text);
  Words marks;
  bool after_line = false;
  for (size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    if (word == "art" || word == "contemporary" || word == "sports") {
      marks.push_back(word.substr(0, 1));
      after_line = true;
    } else if (!is_unit(words, at) && !(after_line && (word[0] == '0' || word == marks.back()))) {
      marks.push_back(word);
    }
  }
  std::ranges::sort(marks);
  return marks;
}

bool is_optional(const std::string& word, const Words& marks) {
  static const auto series_by_word = [] {
    std::multimap<std::string, Words> all;
    for (const Habit& habit : kHabits) {
      for (const std::string& optional : words_of(habit.optional))
        all.emplace(optional, words_of(habit.series));
    }
    return all;
  }();
  const auto [first, last] = series_by_word.equal_range(word);
  return std::any_of(first, last,
                     [&](const auto& entry) { return std::ranges::includes(marks, entry.second); });
}

}  // namespace dv::lensfun
