// Finds lenses and cameras by what people type. liblensfun's own search always has a best guess,
// and a wrong lens in silence is worse than a question.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dv::lensfun {

/// A name, or what was typed for one. Letter case, spacing and order do not change its words:
/// "50mm f/4.0" and "50 MM F4" have the same.
class Spelling {
 public:
  enum class Match { kNone, kAllWordsOccur, kSameWords, kSameText };

  explicit Spelling(std::string_view text);

  Match match(const Spelling& typed) const;

  /// 0 to 1: the share of pairs of letters that the two have in common.
  double likeness(const Spelling& typed) const;

 private:
  std::vector<int> letter_pairs() const;

  std::string text_;
  std::vector<std::string> words_;
};

/// What a lens or a camera is called.
struct Name {
  Spelling::Match match(const Spelling& typed) const;
  double likeness(const Spelling& typed) const;

  std::string shown;
  std::vector<Spelling> spellings;  ///< With and without the maker, and in translation.
};

}  // namespace dv::lensfun
