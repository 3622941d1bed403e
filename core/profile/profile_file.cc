#include "core/profile/profile_file.h"

#include <array>

#include "core/file/json.h"
#include "core/file/text_file.h"
#include "core/profile/falloff_json.h"

namespace dv {
namespace {

/// It steps only when an older reader would go wrong, and a file states the oldest that will do.
/// Version 2 has two lenses.
constexpr int kOneLensVersion = 1;
constexpr int kVersion = 2;

constexpr JsonField kAperture{"aperture", 0, 1000};
constexpr JsonField kFocusDistance{"focus_distance", 0, 1e6};

constexpr const char* kOrigin = "origin";
constexpr const char* kSettings = "settings";

Profile read_profile(const JsonObject& root) {
  const bool may_hold_two = root.version("profile", kVersion) > kOneLensVersion;
  const double aspect = root.number(kAspectField);
  const auto confidence = static_cast<float>(root.number(kConfidenceField));
  Profile profile{read_falloff(root), aspect, confidence};
  if (root.has(kOrigin)) {
    constexpr std::array kKnown{Profile::Origin::kMeasured, Profile::Origin::kEstimated};
    profile.origin =
        kKnown[root.choice(kOrigin, std::array{name_of(kKnown[0]), name_of(kKnown[1])})];
  }
  if (const auto second = may_hold_two ? read_second_lens(root) : std::nullopt) {
    profile.lenses = second->first;
    profile.second = read_falloff(second->second);
  }
  return profile;
}

}  // namespace

const char* name_of(Profile::Origin origin) {
  if (origin == Profile::Origin::kUnknown) return "";
  return origin == Profile::Origin::kMeasured ? "measured" : "estimated";
}

Profile parse_profile(std::string_view text, const std::string& name) {
  return read_profile({parse_json(text, name), name});
}

ProfileSeries parse_series(std::string_view text, const std::string& name) {
  const nlohmann::json tree = parse_json(text, name);
  const JsonObject root(tree, name);
  const Profile whole = read_profile(root);
  if (!root.has(kSettings)) return {.shots = {{{}, whole}}};
  ProfileSeries series{.listed = true};
  for (const JsonObject& object : root.objects(kSettings, "setting", ProfileSeries::kMostListed)) {
    const LensSetting setting{0, object.number(kAperture), object.number(kFocusDistance)};
    for (const auto& [other, profile] : series.shots) {
      if (other.aperture == setting.aperture && other.focus_distance == setting.focus_distance) {
        object.fail("repeats an aperture and focus_distance; remove one of the two");
      }
    }
    series.shots.push_back({setting,
                            {.falloff = read_falloff(object),
                             .aspect = whole.aspect,
                             .confidence = whole.confidence,
                             .origin = Profile::Origin::kMeasured}});
  }
  return series;
}

std::string format_series(const ProfileSeries& series, std::string_view members) {
  // A reader that skips the settings gets what one that knows them would choose.
  std::string text = format_profile(series.at(series.range().chosen({})));
  text.erase(text.rfind("\n}"));
  text += join(",\n  \"", kSettings, "\": [");
  for (const auto& [setting, profile] : series.shots) {
    const std::string object = json_line(kAperture, setting.aperture) +
                               json_line(kFocusDistance, setting.focus_distance) +
                               falloff_members(profile.falloff);
    text += join('{', object.substr(1), "\n  },");
  }
  text.back() = ']';
  return join(text, members, "\n}\n");
}

std::string other_members(std::string_view text, const std::string& name) {
  nlohmann::json root = parse_json(text, name);
  for (const char* key :
       {"format", "version", kOrigin, kSettings, kAspectField.key, kConfidenceField.key}) {
    root.erase(key);
  }
  erase_falloff(root);
  const std::string object = root.dump();
  return root.empty() ? "" : ",\n  " + object.substr(1, object.size() - 2);
}

std::string format_profile(const Profile& profile) {
  std::string text = json_heading("profile", profile.has_two() ? kVersion : kOneLensVersion) +
                     json_line(kAspectField, profile.aspect) +
                     json_line(kConfidenceField, profile.confidence);
  if (profile.origin != Profile::Origin::kUnknown) {
    text += join(",\n  \"", kOrigin, "\": \"", name_of(profile.origin), '"');
  }
  text += falloff_members(profile.falloff);
  if (profile.has_two())
    text += second_lens_member(profile.lenses, falloff_members(profile.second));
  return text + "\n}\n";
}

std::optional<Profile> load_profile(const std::string& path) {
  const auto text = read_text_file(path);
  return text ? std::optional(parse_profile(*text, path)) : std::nullopt;
}

}  // namespace dv
