#pragma once

#include <atomic>
#include <filesystem>
#include <string>
#include <string_view>

namespace app {

/// Makes Ctrl-C and its kin remove unfinished files before they kill the process, and turns the
/// signals for a closed pipe and a file size limit into write errors.
void handle_signals();

/// A file that appears whole or not at all: it is written beside its place, then renamed.
/// Pipes and devices are written directly. At most two exist at a time.
class OutputFile {
 public:
  /// "-" is standard output for `name`, and standard input for `input`.
  OutputFile(std::string name, const std::string& input, bool replace);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Where to write.
  const std::string& path() const { return staged_.empty() ? name_ : staged_; }

  /// Puts the file, which the caller has closed, in its place.
  void commit();

  /// Writes all of the file, and commits it. Not for standard output.
  void write(std::string_view bytes);

 private:
  void refuse_to_replace() const;

  std::string name_;
  bool replace_;
  std::filesystem::path target_;
  std::string staged_;
  std::atomic<const char*>* unfinished_ = nullptr;  ///< Where a signal finds `staged_`.
};

}  // namespace app
