#include "core/lensfun/search.h"

#include <algorithm>
#include <utility>

#include "core/error.h"

namespace dv::lensfun {
namespace {

using Match = Spelling::Match;

/// Names in a message. They fit in a devignette_error.
constexpr size_t kMostListed = 4;

/// Bytes of what was typed that are looked at. No name is as long.
constexpr size_t kLongestText = 160;

template <class Entry>
std::vector<const Entry*> matching(const std::vector<Entry>& entries, const Spelling& typed,
                                   Match least) {
  std::vector<const Entry*> found;
  for (const Entry& entry : entries) {
    if (entry.name.match(typed) >= least) found.push_back(&entry);
  }
  return found;
}

template <class Entry>
std::string nearest(const std::vector<const Entry*>& entries, const Spelling& typed) {
  std::vector<std::pair<double, std::string_view>> ranked;
  ranked.reserve(entries.size());
  for (const Entry* entry : entries) {
    // Those that have all the words come first, however many more they have.
    const double lead = entry->name.match(typed) != Match::kNone ? 1 : 0;
    ranked.emplace_back(-lead - entry->name.likeness(typed), entry->name.shown);
  }
  std::ranges::sort(ranked);
  std::string list;
  for (size_t i = 0; i < std::min(ranked.size(), kMostListed); ++i) {
    list += join(i == 0 ? "'" : ", '", ranked[i].second, "'");
  }
  return list;
}

template <class Entry>
std::string unknown(const char* kind, const std::vector<Entry>& entries, std::string_view text) {
  const std::string& damage = database().damage;
  return join("Lensfun has no ", kind, " '", text, "'",
              damage.empty() ? "" : " (a file of its database is damaged: " + damage + ")",
              "; the nearest are ",
              nearest(matching(entries, Spelling(text), Match::kNone), Spelling(text)));
}

/// Lensfun has some lenses twice, under names that share a spelling.
void prefer_measured(std::vector<const Lens*>& namesakes) {
  const auto unmeasured = [](const Lens* lens) { return lens->calibrations.empty(); };
  if (!std::ranges::all_of(namesakes, unmeasured)) std::erase_if(namesakes, unmeasured);
}

void prefer_measured(std::vector<const Camera*>& /*namesakes*/) {}

template <class Entry>
const Entry& find(const char* kind, const std::vector<Entry>& entries, std::string_view text) {
  const bool whole = is_from_exif(text);
  text = text.substr(whole ? kExifPrefix.size() : 0, kLongestText);
  const Spelling typed(text);
  if (whole && typed.is_only_numbers()) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "'", text, "' does not say which maker's ", kind,
                " it is; the nearest in Lensfun are ",
                nearest(matching(entries, typed, Match::kNone), typed));
  }
  Match best = whole ? Match::kAsCamerasWrite : Match::kAllWordsOccur;
  std::vector<const Entry*> found;
  for (const Entry& entry : entries) {
    const Match match = entry.name.match(typed);
    if (match > best) found.clear();
    best = std::max(best, match);
    if (match == best) found.push_back(&entry);
  }
  if (best >= Match::kSameWords) prefer_measured(found);
  if (found.size() == 1) return *found.front();
  if (found.empty()) throw Error(DEVIGNETTE_ERROR_OPTION, unknown(kind, entries, text));
  throw Error(DEVIGNETTE_ERROR_OPTION, kind, " '", text, "' fits ", found.size(),
              " names in Lensfun; choose one, such as ", nearest(found, typed),
              found.size() > kMostListed ? " (`devignette profile lenses` lists all)" : "");
}

}  // namespace

const Lens& find_lens(std::string_view text) {
  const Lens& lens = find("lens", database().lenses, text);
  if (lens.calibrations.empty()) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "Lensfun has no vignetting data for '", lens.name.shown,
                "'; choose model=auto, or measure it with `devignette calibrate flat`");
  }
  return lens;
}

const Camera& find_camera(std::string_view text) {
  return find("camera", database().cameras, text);
}

Findings search(std::string_view text) {
  text = text.substr(0, kLongestText);
  const Spelling typed(text);
  Findings found{matching(database().lenses, typed, Match::kAllWordsOccur),
                 matching(database().cameras, typed, Match::kAllWordsOccur)};
  if (found.lenses.empty() && found.cameras.empty()) {
    throw Error(DEVIGNETTE_ERROR_OPTION, unknown("lens", database().lenses, text));
  }
  return found;
}

}  // namespace dv::lensfun
