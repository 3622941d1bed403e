// Finds lenses and cameras by what people type. liblensfun's own search always has a best guess,
// and a wrong lens in silence is worse than a question.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/lensfun/words.h"

namespace dv::lensfun {

/// Before a name that a camera wrote. Such a name must be whole: a lens that Lensfun lacks often
/// has all its words in the name of its successor.
constexpr std::string_view kExifPrefix = "exif:";

inline bool is_from_exif(std::string_view text) { return text.starts_with(kExifPrefix); }

/// A name, or what was typed for one. Letter case, spacing and order do not change its words:
/// "50mm f/4.0" and "50 MM F4" have the same.
class Spelling {
 public:
  /// From the worst to the best.
  enum class Match {
    kNone,
    kAllWordsOccur,
    kAsCamerasWrite,  ///< The whole name, but for its notation and its optional words.
    kSameWords,
    kSameText,
    kShownName,  ///< Of a Name. No two have the same, while they may share another spelling.
  };

  explicit Spelling(std::string_view text);

  Match match(const Spelling& typed) const;
  const std::string& text() const { return text_; }  ///< In lower case.

  /// Whether it is no more than a focal length and an aperture, such as "50mm f/1.8".
  bool is_only_numbers() const;

  /// 0 to 1: the share of pairs of letters that the two have in common.
  double likeness(const Spelling& typed) const;

 private:
  bool is_written_as(const Spelling& typed) const;
  bool has_words_of(const Spelling& typed) const;
  std::vector<int> letter_pairs() const;

  std::string text_;
  Words words_;
  Words marks_;
};

/// What a lens or a camera is called.
struct Name {
  Spelling::Match match(const Spelling& typed) const;
  double likeness(const Spelling& typed) const;

  std::string shown;
  std::vector<Spelling> spellings;  ///< With and without the maker, and in translation.
};

}  // namespace dv::lensfun
