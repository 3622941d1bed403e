#include "core/lensfun/name.h"

#include <algorithm>
#include <iterator>

#include "core/file/spelling.h"

namespace dv::lensfun {
namespace {

/// Letters. A shorter word is a mark of its own, such as E, FE or IS, not the start of another.
constexpr size_t kShortestStem = 3;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; }

/// Runs of letters, and numbers, sorted. A range is one word, so 55mm is no part of 16-55mm.
std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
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
  std::ranges::sort(words);
  return words;
}

}  // namespace

Spelling::Spelling(std::string_view text)
    : text_(lower_case(trimmed(text))), words_(words_of(text_)) {}

Spelling::Match Spelling::match(const Spelling& typed) const {
  if (text_ == typed.text_) return Match::kSameText;
  if (words_ == typed.words_) return Match::kSameWords;
  std::vector<std::string_view> unused(words_.begin(), words_.end());
  for (const std::string& word : typed.words_) {
    auto found = std::ranges::find(unused, word);
    if (found == unused.end() && word.size() >= kShortestStem && !is_digit(word[0])) {
      found = std::ranges::find_if(unused, [&](auto own) { return own.starts_with(word); });
    }
    if (found == unused.end()) return Match::kNone;
    unused.erase(found);
  }
  return Match::kAllWordsOccur;
}

std::vector<int> Spelling::letter_pairs() const {
  std::vector<int> pairs;
  for (const std::string& word : words_) {
    unsigned char previous = ' ';
    for (const unsigned char letter : word + ' ') {
      pairs.push_back(previous << 8 | letter);
      previous = letter;
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

double Spelling::likeness(const Spelling& typed) const {
  const std::vector<int> own = letter_pairs();
  const std::vector<int> other = typed.letter_pairs();
  std::vector<int> shared;
  std::ranges::set_intersection(own, other, std::back_inserter(shared));
  return 2.0 * shared.size() / std::max<size_t>(own.size() + other.size(), 1);
}

Spelling::Match Name::match(const Spelling& typed) const {
  auto best = Spelling::Match::kNone;
  for (const Spelling& spelling : spellings) best = std::max(best, spelling.match(typed));
  return best;
}

double Name::likeness(const Spelling& typed) const {
  double best = 0;
  for (const Spelling& spelling : spellings) best = std::max(best, spelling.likeness(typed));
  return best;
}

}  // namespace dv::lensfun
