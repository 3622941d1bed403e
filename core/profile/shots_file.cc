#include "core/profile/shots_file.h"

#include <algorithm>

#include "core/file/json.h"
#include "core/file/spelling.h"
#include "core/file/text_file.h"
#include "core/profile/falloff_json.h"

namespace dv {
namespace {

constexpr int kShotsVersion = 1;

// With kLargestText, these keep a file's load under a second. A lens takes 4 kB in memory.
constexpr size_t kMostShots = 100'000;
constexpr size_t kMostLenses = 10'000;

constexpr double kLatest = 1e11;  // Seconds. Far past any clock's, with time_offset.
constexpr JsonField kFrameDuration{"frame_duration", 1e-6, kLatest};
constexpr JsonField kEnd{"end", -kLatest, kLatest};
constexpr JsonField kStart{"start", -kLatest, kLatest};
constexpr JsonField kAfter{"after", 0, kLatest};
constexpr JsonField kStops{"stops", -64, 64};

std::vector<ShotList::Knot> read_change(const JsonObject& shot) {
  std::vector<ShotList::Knot> knots;
  for (const JsonObject& knot : shot.objects("change", "step", kMostShots)) {
    const double after = knot.number(kAfter);
    if (!knots.empty() && after < knots.back().after) knot.fail("comes before the step above it");
    knots.push_back({after, knot.number(kStops)});
  }
  return knots;
}

ShotList read_shot_list(const JsonObject& object) {
  ShotList list;
  const std::vector<JsonObject> lenses = object.objects("lenses", "lens", kMostLenses);
  list.lenses.reserve(lenses.size());
  for (const JsonObject& lens : lenses) {
    list.lenses.push_back({read_falloff(lens), static_cast<float>(lens.number(kConfidenceField))});
  }
  const JsonField number{"lens", 1, static_cast<double>(lenses.size())};
  for (const JsonObject& shot : object.objects("shots", "shot", kMostShots)) {
    const double start = shot.number(kStart);
    if (!list.shots.empty() && start < list.shots.back().start) {
      shot.fail("starts before the shot above it; put the shots in order");
    }
    list.shots.push_back({start, static_cast<size_t>(shot.whole_number(number) - 1),
                          !shot.has("cut") || shot.truth("cut"),
                          shot.has("change") ? read_change(shot) : std::vector<ShotList::Knot>()});
  }
  return list;
}

std::string shot_object(const ShotList::Shot& shot) {
  std::string text = join("{\"start\": ", json_number(kStart, shot.start),
                          ", \"lens\": ", shot.lens + 1, shot.cut ? "" : ", \"cut\": false");
  for (const ShotList::Knot& knot : shot.change) {
    text += join(&knot == shot.change.data() ? ", \"change\": [" : ",",
                 "\n      {\"after\": ", json_number(kAfter, knot.after),
                 ", \"stops\": ", json_number(kStops, knot.stops), '}');
  }
  return text + (shot.change.empty() ? "}" : "]}");
}

std::string shot_list_members(const ShotList& list) {
  std::string text = ",\n  \"shots\": [";
  for (const ShotList::Shot& shot : list.shots) text += "\n    " + shot_object(shot) + ',';
  text.pop_back();
  text += "\n  ],\n  \"lenses\": [";
  for (const auto& [falloff, confidence] : list.lenses) {
    text += join('{', json_line(kConfidenceField, confidence).substr(1), falloff_members(falloff),
                 "\n  },");
  }
  text.back() = ']';
  return text;
}

Shots parse_shots(std::string_view text, const std::string& name) {
  const nlohmann::json tree = parse_json(text, name);
  const JsonObject root(tree, name);
  root.version("shots", kShotsVersion);
  Shots shots{.parts = {read_shot_list(root)},
              .aspect = root.number(kAspectField),
              .frame_duration = root.number(kFrameDuration),
              .end = root.number(kEnd)};
  if (const auto second = read_second_lens(root)) {
    shots.lenses = second->first;
    shots.parts[1] = read_shot_list(second->second);
  }
  return shots;
}

/// Also if they are damaged.
bool holds_shots_or_nothing(const std::string& path) {
  try {
    const std::string text = read_text_file(path).value_or("");
    return text.empty() || lower_case(text).find("devignette-shots") != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

Shots load_shots(const std::string& path) {
  const auto text = read_text_file(path);
  if (!text) {
    throw FileError(path, "no such file; `devignette analyze --save-shots` or save_shots makes it");
  }
  return parse_shots(*text, path);
}

void check_shots_destination(const std::string& path) {
  check_writable(path);
  if (!holds_shots_or_nothing(path)) {
    throw FileError(path, "exists and is not a shots file; choose another name");
  }
}

void save_shots(const std::string& path, const Shots& shots) {
  check_shots_destination(path);
  std::string text = json_heading("shots", kShotsVersion) + json_line(kAspectField, shots.aspect) +
                     json_line(kFrameDuration, shots.frame_duration) + json_line(kEnd, shots.end) +
                     shot_list_members(shots.parts[0]);
  if (shots.lenses != Lenses::kOne) {
    text += second_lens_member(shots.lenses, shot_list_members(shots.parts[1]));
  }
  text += "\n}\n";
  const auto is_too_long = [](const ShotList& list) {
    return list.shots.size() > kMostShots || list.lenses.size() > kMostLenses;
  };
  if (text.size() > kLargestText || std::ranges::any_of(shots.parts, is_too_long)) {
    throw FileError(path, "is not written, since ", shots.parts[0].shots.size(), " shots of ",
                    shots.parts[0].lenses.size(),
                    " lenses are more than a file holds; analyse the stream in parts");
  }
  write_text_file(path, text);
}

}  // namespace dv
