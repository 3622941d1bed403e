// The objects of our own JSON formats. Every failure is an Error that begins with the file's name.
#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.h"

namespace dv {

/// A key, and the numbers that it takes.
struct JsonField {
  const char* key;
  double min;
  double max;
};

/// Reads the members of what parse_json gave. Keys that nobody asks for are skipped.
class JsonObject {
 public:
  /// `place` begins each message: the file's name, and where the object is in it.
  JsonObject(const nlohmann::json& object, std::string place)
      : object_(object), place_(std::move(place)) {}

  /// Throws unless `format` is "devignette-" and `kind`, and `version` is from 1 to `newest`.
  int version(std::string_view kind, int newest) const;

  bool has(const char* key) const { return object_.contains(key); }

  double number(const JsonField& field) const { return checked(member(field.key), field); }
  int whole_number(const JsonField& field) const;
  /// Two or more.
  std::vector<double> numbers(const JsonField& field) const;
  bool truth(const char* key) const;
  /// The index of the text among `words`, in any case.
  size_t choice(const char* key, std::span<const char* const> words) const;

  JsonObject object(const char* key) const { return {member(key), join(place_, ": ", key)}; }
  /// From one to `most`. Messages call them `noun` and their number.
  std::vector<JsonObject> objects(const char* key, const char* noun, size_t most) const;

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw FileError(place_, parts...);
  }

 private:
  const nlohmann::json& member(const char* key) const;
  double checked(const nlohmann::json& value, const JsonField& field) const;

  const nlohmann::json& object_;
  std::string place_;
};

// For writing. The library would give each value of a list a line and 17 digits.

/// The fewest digits that read back as the same number, within what the field takes.
template <class Number>
std::string json_number(const JsonField& field, Number value);

/// These give a member on its own lines, with a comma before it.
template <class Number>
std::string json_line(const JsonField& field, Number value) {
  return join(",\n  \"", field.key, "\": ", json_number(field, value));
}
std::string json_list(const JsonField& field, std::span<const float> values);

/// The brace that opens a file, with the two members that JsonObject::version reads.
std::string json_heading(std::string_view kind, int version);

}  // namespace dv
