#pragma once

#include <devignette/devignette.h>

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace dv {

/// Joins its arguments into a message, with a decimal point in any locale.
template <class... Parts>
std::string join(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

/// What the core throws. The C API turns it into a status and a message.
class Error : public std::runtime_error {
 public:
  template <class... Parts>
  explicit Error(devignette_status status, const Parts&... parts)
      : std::runtime_error(join(parts...)), status_(status) {}

  devignette_status status() const { return status_; }

 private:
  devignette_status status_;
};

/// What is wrong with a file, after its name.
struct FileError : Error {
  template <class... Parts>
  explicit FileError(const std::string& name, const Parts&... parts)
      : Error(DEVIGNETTE_ERROR_FILE, name, ": ", parts...) {}
};

}  // namespace dv
