#include "core/lensfun/name.h"

#include <algorithm>
#include <iterator>

#include "core/file/spelling.h"

namespace dv::lensfun {
namespace {

/// Letters. A shorter word is a mark of its own, such as E, FE or IS, not the start of another.
constexpr size_t kShortestStem = 3;

}  // namespace

Spelling::Spelling(std::string_view text)
    : text_(lower_case(trimmed(text))), words_(words_of(text_)), marks_(marks_of(text_)) {}

Spelling::Match Spelling::match(const Spelling& typed) const {
  if (text_ == typed.text_) return Match::kSameText;
  if (words_ == typed.words_) return Match::kSameWords;
  if (is_written_as(typed)) return Match::kAsCamerasWrite;
  return has_words_of(typed) ? Match::kAllWordsOccur : Match::kNone;
}

bool Spelling::is_only_numbers() const { return std::ranges::all_of(marks_, is_number); }

bool Spelling::is_written_as(const Spelling& typed) const {
  const auto in_both_or_optional = [&](const std::string& mark) {
    return std::ranges::count(marks_, mark) == std::ranges::count(typed.marks_, mark) ||
           is_optional(mark, marks_);
  };
  return std::ranges::all_of(typed.marks_, in_both_or_optional) &&
         std::ranges::all_of(marks_, in_both_or_optional);
}

bool Spelling::has_words_of(const Spelling& typed) const {
  std::vector<std::string_view> unused(words_.begin(), words_.end());
  for (const std::string& word : typed.words_) {
    auto found = std::ranges::find(unused, word);
    if (found == unused.end() && word.size() >= kShortestStem && !is_number(word)) {
      found = std::ranges::find_if(unused, [&](auto own) { return own.starts_with(word); });
    }
    if (found == unused.end()) return false;
    unused.erase(found);
  }
  return true;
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
  const bool is_shown =
      best == Spelling::Match::kSameText && lower_case(trimmed(shown)) == typed.text();
  return is_shown ? Spelling::Match::kShownName : best;
}

double Name::likeness(const Spelling& typed) const {
  double best = 0;
  for (const Spelling& spelling : spellings) best = std::max(best, spelling.likeness(typed));
  return best;
}

}  // namespace dv::lensfun
