#include "core/profile/text_file.h"

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

#include "core/error.h"

namespace dv {
namespace {

using namespace std::string_view_literals;
namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& name, std::string_view cause) {
  throw Error(DEVIGNETTE_ERROR_FILE, name, ": ", cause);
}

[[noreturn]] void fail_to(const char* verb, const std::string& name, int code = errno) {
  fail(name, join("cannot ", verb, ": ", std::generic_category().message(code)));
}

void check_size(uintmax_t bytes, const std::string& name) {
  if (bytes > kLargestText) fail(name, join("is larger than ", kLargestText >> 20, " MB"));
}

void check_regular(const struct stat& status, const std::string& path) {
  if (S_ISDIR(status.st_mode)) fail(path, "is a folder; name a file");
  if (!S_ISREG(status.st_mode)) fail(path, "is a pipe or a device; name a file");
}

/// Null for UTF-8. Without a byte-order mark, the zero bytes of a first ASCII character tell.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return nullptr;
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.substr(2).starts_with("\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  return nullptr;
}

std::string to_utf8(std::string_view bytes, const char* encoding, const std::string& name) {
  std::string text(bytes.size() / 2 * 3, '\0');  // Two bytes of UTF-16 become three at most.
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    fail(name, join("this system cannot read ", encoding, "; save it as UTF-8"));
  }
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) fail(name, "is damaged, or is not text");
  text.resize(text.size() - out_left);
  return text;
}

/// Follows links, also one whose target is yet to be written.
fs::path resolve(const std::string& name) {
  constexpr int kMostLinks = 40;  // As in Linux. A loop then fails where the path is used.
  std::error_code failure;
  fs::path path = fs::absolute(name, failure);
  for (int links = 0; links < kMostLinks && fs::is_symlink(path, failure); ++links) {
    path = path.parent_path() / fs::read_symlink(path, failure);
  }
  const fs::path canonical = fs::weakly_canonical(path, failure);
  return failure ? path : canonical;
}

struct Descriptor {
  explicit Descriptor(int opened = -1) : number(opened) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number >= 0) close(number);
  }

  int number;
};

/// A new file beside `name`, which either takes its place or vanishes.
class StagedFile {
 public:
  explicit StagedFile(const std::string& name) : name_(name), target_(resolve(name)) {
    struct stat old {};
    const bool exists = stat(target_.c_str(), &old) == 0;
    if (!exists && errno != ENOENT) fail_to("write", name_);
    if (exists) check_regular(old, name_);
    // A rename would get past the old file's write protection.
    if (exists && access(target_.c_str(), W_OK) != 0) fail_to("write", name_);

    // Not mkstemp, whose mode could be put right only by changing the host's umask to read it.
    staged_ = target_.parent_path() / join(".devignette-", std::random_device()());
    file_.number = open(staged_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
    if (file_.number < 0) fail_to("write", name_);
    if (exists) fchmod(file_.number, old.st_mode & ACCESSPERMS);
  }
  ~StagedFile() {
    if (!staged_.empty()) unlink(staged_.c_str());
  }

  void commit(std::string_view text) {
    while (!text.empty()) {
      const ssize_t count = write(file_.number, text.data(), text.size());
      if (count < 0 && errno != EINTR) fail_to("write", name_);
      if (count > 0) text.remove_prefix(count);
    }
    if (fsync(file_.number) != 0 || rename(staged_.c_str(), target_.c_str()) != 0) {
      fail_to("write", name_);
    }
    staged_.clear();
  }

 private:
  std::string name_;
  fs::path target_;
  fs::path staged_;
  Descriptor file_;
};

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  check_size(bytes.size(), name);
  std::string converted;
  if (const char* encoding = wide_encoding(bytes)) {
    converted = to_utf8(bytes, encoding, name);
    bytes = converted;
  }
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (bytes.starts_with(kByteOrderMark)) bytes.remove_prefix(kByteOrderMark.size());

  std::string text;
  text.reserve(bytes.size());
  char previous = '\0';
  for (const char c : bytes) {
    if (c == '\0') fail(name, "is damaged, or is not text");
    if (c != '\n' || previous != '\r') text += c == '\r' ? '\n' : c;
    previous = c;
  }
  return text;
}

std::optional<std::string> read_file(const std::string& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  if (file.number < 0 && errno == ENOENT) return std::nullopt;
  struct stat status {};
  if (file.number < 0 || fstat(file.number, &status) != 0) fail_to("read", path);
  check_regular(status, path);
  check_size(status.st_size, path);

  std::string bytes(status.st_size, '\0');
  size_t done = 0;
  while (done < bytes.size()) {
    const ssize_t count = read(file.number, &bytes[done], bytes.size() - done);
    if (count < 0 && errno != EINTR) fail_to("read", path);
    if (count == 0) bytes.resize(done);
    if (count > 0) done += count;
  }
  return bytes;
}

std::optional<std::string> read_text_file(const std::string& path) {
  const auto bytes = read_file(path);
  return bytes ? std::optional(decode_text(*bytes, path)) : std::nullopt;
}

void write_text_file(const std::string& path, std::string_view text) {
  StagedFile(path).commit(text);
}

void check_writable(const std::string& path) { const StagedFile trial(path); }

bool same_file(const std::string& a, const std::string& b) {
  return !a.empty() && !b.empty() && (a == b || resolve(a) == resolve(b));
}

}  // namespace dv
