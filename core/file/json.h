#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace dv {

/// Parses what decode_text gave, in any locale. Comments are allowed, and the keys come out in
/// lower case with '_' for '-' and ' '. Throws an Error that begins with `name`.
nlohmann::json parse_json(std::string_view text, const std::string& name);

}  // namespace dv
