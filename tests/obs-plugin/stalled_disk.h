#pragma once

#include <string>

namespace dv::test {

/// While one exists, any thread of this process that opens a path with `part` in it waits, as on a
/// network drive that does not answer. A pipe would not do: the core refuses to read one.
class StalledDisk {
 public:
  explicit StalledDisk(const std::string& part);
  StalledDisk(const StalledDisk&) = delete;
  StalledDisk& operator=(const StalledDisk&) = delete;
  ~StalledDisk();

  /// Returns once a thread waits, or false after a minute.
  static bool await_reader();
};

}  // namespace dv::test
