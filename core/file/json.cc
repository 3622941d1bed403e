#include "core/file/json.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/error.h"
#include "core/file/plain_locale.h"
#include "core/file/spelling.h"

namespace dv {
namespace {

using nlohmann::json;

/// Builds the tree as the parser goes, so that it can refuse at once.
class Builder {
 public:
  Builder(json& root, std::string_view text, const std::string& name)
      : text_(text), name_(name), slot_(&root) {}

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(json::number_integer_t value) { return add(value); }
  bool number_unsigned(json::number_unsigned_t value) { return add(value); }
  bool number_float(double value, const std::string& /*text*/) { return add(value); }
  bool string(std::string& value) { return add(std::move(value)); }
  bool binary(json::binary_t& value) { return add(std::move(value)); }
  bool start_object(size_t /*size*/) { return enter(json::object()); }
  bool start_array(size_t /*size*/) { return enter(json::array()); }
  bool end_object() { return leave(); }
  bool end_array() { return leave(); }

  bool key(std::string& key) {
    key.erase(key.find_last_not_of(' ') + 1).erase(0, key.find_first_not_of(' '));
    for (char& c : key) c = c == '-' || c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
    if (open_.back()->contains(key)) fail("the key ", quote(key), " is given twice");
    slot_ = &(*open_.back())[key];
    return true;
  }

  /// `read` counts the bytes up to the one at fault, and the end of the text as one more.
  bool parse_error(size_t read, const std::string& /*token*/, const json::exception& error) {
    if (text_.find_first_not_of(" \t\n") == std::string_view::npos) fail("is empty");
    if (read > text_.size()) fail("ends too early; it was cut short, or a bracket is missing");
    const size_t at = std::max<size_t>(read, 1) - 1;
    const auto line = 1 + std::ranges::count(text_.substr(0, at), '\n');
    if (std::string_view(error.what()).find("ill-formed UTF-8") != std::string_view::npos) {
      fail("line ", line, ": is in an old code page; save the file as UTF-8");
    }
    const bool closes = text_[at] == '}' || text_[at] == ']';
    if (closes && text_.substr(0, text_.find_last_not_of(" \t\n", at - 1) + 1).ends_with(',')) {
      fail("line ", line, ": remove the comma before '", text_[at], "'");
    }
    fail("line ", line, ": ", quote(word_at(at)), " is not valid JSON here");
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw Error(DEVIGNETTE_ERROR_FILE, name_, ": ", parts...);
  }

  std::string_view word_at(size_t at) const {
    constexpr std::string_view kBreaks = " \t\n,:[]{}";
    const size_t start = at == 0 ? 0 : text_.find_last_of(kBreaks, at - 1) + 1;
    return text_.substr(start, std::max(text_.find_first_of(kBreaks, at), start + 1) - start);
  }

  bool add(json value) {
    if (!open_.empty() && open_.back()->is_array()) slot_ = &open_.back()->emplace_back();
    *slot_ = std::move(value);
    return true;
  }

  bool enter(json container) {
    if (std::ssize(open_) == kDeepestNesting)
      fail("is nested over ", kDeepestNesting, " levels deep");
    add(std::move(container));
    open_.push_back(slot_);
    return true;
  }

  bool leave() {
    open_.pop_back();
    return true;
  }

  std::string_view text_;
  const std::string& name_;
  json* slot_;  ///< Where the next value goes, unless it is in an array.
  std::vector<json*> open_;
};

}  // namespace

json parse_json(std::string_view text, const std::string& name) {
  const PlainLocale locale;
  json root;
  Builder builder(root, text, name);
  json::sax_parse(text, &builder, json::input_format_t::json, /*strict=*/true,
                  /*ignore_comments=*/true);
  return root;
}

}  // namespace dv
