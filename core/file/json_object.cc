#include "core/file/json_object.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/file/spelling.h"

namespace dv {
namespace {

/// Empty if it is not text.
std::string word_in(const nlohmann::json& value) {
  return value.is_string() ? lower_case(trimmed(value.get_ref<const std::string&>())) : "";
}

std::string shown(const nlohmann::json& value) {
  if (value.is_number()) return join(value.get<double>());
  if (value.is_string()) return "text in quotes";
  return value.is_null() ? "null" : value.is_boolean() ? "true or false" : "a list or an object";
}

}  // namespace

int JsonObject::version(std::string_view kind, int newest) const {
  if (!has("format") || word_in(member("format")) != join("devignette-", kind)) {
    fail("is not a devignette ", kind, kind.ends_with('s') ? " file" : "",
         R"(, which has "format": "devignette-)", kind, '"');
  }
  const nlohmann::json& version = member("version");
  const double number = version.is_number() ? version.get<double>() : 0;
  if (number > newest) {
    fail("version ", number, " is newer than this build reads (", newest, "); upgrade devignette");
  }
  if (number < 1 || number != std::floor(number)) {
    fail("version takes the number ", newest > 1 ? "1 or " : "", newest, ", not ", shown(version));
  }
  return static_cast<int>(number);
}

int JsonObject::whole_number(const JsonField& field) const {
  const double value = number(field);
  if (value != std::floor(value)) fail(field.key, " takes a whole number, not ", value);
  return static_cast<int>(value);
}

std::vector<double> JsonObject::numbers(const JsonField& field) const {
  const nlohmann::json& list = member(field.key);
  if (!list.is_array() || list.size() < 2) fail(field.key, " takes a list of 2 or more numbers");
  std::vector<double> values;
  values.reserve(list.size());
  for (const nlohmann::json& value : list) values.push_back(checked(value, field));
  return values;
}

bool JsonObject::truth(const char* key) const {
  const nlohmann::json& value = member(key);
  if (!value.is_boolean()) fail(key, " takes true or false, not ", shown(value));
  return value.get<bool>();
}

size_t JsonObject::choice(const char* key, std::span<const char* const> words) const {
  const nlohmann::json& value = member(key);
  const auto found = std::ranges::find(words, word_in(value));
  if (found != words.end()) return found - words.begin();
  std::string wanted;
  for (const char* word : words) wanted += join(wanted.empty() ? "\"" : " or \"", word, '"');
  fail(key, " takes ", wanted, ", not ",
       value.is_string() ? quote(value.get_ref<const std::string&>()) : shown(value));
}

std::vector<JsonObject> JsonObject::objects(const char* key, const char* noun, size_t most) const {
  const nlohmann::json& list = member(key);
  if (!list.is_array() || list.empty() || list.size() > most) {
    fail(key, " takes a list of 1 to ", most, " objects");
  }
  const std::string place = join(place_, ": ", noun, ' ');
  std::vector<JsonObject> objects;
  objects.reserve(list.size());
  for (const nlohmann::json& object : list) {
    objects.emplace_back(object, place + std::to_string(objects.size() + 1));
  }
  return objects;
}

const nlohmann::json& JsonObject::member(const char* key) const {
  const auto found = object_.find(key);
  if (found == object_.end()) fail("the key '", key, "' is missing");
  return *found;
}

double JsonObject::checked(const nlohmann::json& value, const JsonField& field) const {
  const double number = value.is_number() ? value.get<double>() : NAN;
  if (number >= field.min && number <= field.max) return number;
  fail(field.key, " takes numbers from ", field.min, " to ", field.max, ", not ", shown(value));
}

template <class Number>
std::string json_number(const JsonField& field, Number value) {
  std::array<char, 32> text{};
  value = std::clamp<Number>(value, field.min, field.max);
  return {text.begin(), std::to_chars(text.begin(), text.end(), value).ptr};
}

template std::string json_number(const JsonField&, int);
template std::string json_number(const JsonField&, float);
template std::string json_number(const JsonField&, double);

std::string json_list(const JsonField& field, std::span<const float> values) {
  constexpr int kValuesPerLine = 8;  // Keeps the lines under 100 columns.
  std::string text = join(",\n  \"", field.key, "\": [");
  for (size_t i = 0; i < values.size(); ++i) {
    if (i > 0) text += ',';
    text += i % kValuesPerLine == 0 ? "\n    " : " ";
    text += json_number(field, values[i]);
  }
  return text + "\n  ]";
}

std::string json_heading(std::string_view kind, int version) {
  return join("{\n  \"format\": \"devignette-", kind, "\",\n  \"version\": ", version);
}

}  // namespace dv
