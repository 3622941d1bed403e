// The keys that profiles and shots files share. docs/profiles.md describes them.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "core/falloff/falloff.h"
#include "core/file/json_object.h"

namespace dv {

// Each field takes all that a stream can give.
constexpr JsonField kAspectField{"aspect", 1e-6, 1e6};
constexpr JsonField kConfidenceField{"confidence", 0, 1};

Falloff read_falloff(const JsonObject& object);

/// Each has a comma before it. read_falloff gives back exactly `falloff`, unless its grid is
/// cropped or turned.
std::string falloff_members(const Falloff& falloff);

void erase_falloff(nlohmann::json& object);

/// How the frame is divided, and the object of its right or lower half. Nothing for one lens.
std::optional<std::pair<Lenses, JsonObject>> read_second_lens(const JsonObject& object);

/// That object as a member. It and each of `members` have a comma before them.
std::string second_lens_member(Lenses lenses, const std::string& members);

}  // namespace dv
