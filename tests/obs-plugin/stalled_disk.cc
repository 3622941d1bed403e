#include "tests/obs-plugin/stalled_disk.h"

// Not <fcntl.h>, which may define the function that this file replaces.
#include <linux/fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdarg>
#include <mutex>
#include <string_view>

namespace {

std::atomic<bool> stalled = false;  // Files are also opened before the rest is constructed.
std::mutex mutex;
std::condition_variable changed;
std::string stalled_part;
bool has_reader = false;

void wait_for_disk(std::string_view path) {
  if (!stalled) return;
  std::unique_lock lock(mutex);
  if (path.find(stalled_part) == std::string_view::npos) return;
  has_reader = true;
  changed.notify_all();
  changed.wait(lock, [] { return !stalled; });
}

}  // namespace

// Takes the place of the C library's, for the shared libraries too.
extern "C" [[gnu::visibility("default")]] int open64(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const bool creates = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  const unsigned mode = creates ? va_arg(rest, unsigned) : 0;
  va_end(rest);
  wait_for_disk(path);
  return static_cast<int>(syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode));
}

namespace dv::test {

StalledDisk::StalledDisk(const std::string& part) {
  const std::lock_guard lock(mutex);
  stalled_part = part;
  has_reader = false;
  stalled = true;
}

StalledDisk::~StalledDisk() {
  const std::lock_guard lock(mutex);
  stalled = false;
  changed.notify_all();
}

bool StalledDisk::await_reader() {
  std::unique_lock lock(mutex);
  return changed.wait_for(lock, std::chrono::minutes(1), [] { return has_reader; });
}

}  // namespace dv::test
