#include "app/console.h"

#include <unistd.h>

#include <cerrno>
#include <cinttypes>
#include <cstdio>
#include <cstring>

#include "app/failure.h"

namespace app {
namespace {

/// Often enough to look alive, seldom enough to be read.
constexpr std::chrono::milliseconds kRedrawInterval{200};

bool progress_on_screen = false;

void erase_progress() {
  if (progress_on_screen) std::fputs("\r\033[K", stderr);
  progress_on_screen = false;
}

}  // namespace

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) == EOF || std::fflush(stdout) == EOF) {
    throw Failure(std::string("standard output: cannot write: ") + std::strerror(errno));
  }
}

void report(const std::string& message) {
  erase_progress();
  std::fprintf(stderr, "devignette: %s\n", message.c_str());
}

void warn(const std::string& message) { report("warning: " + message); }

Progress::Progress(const char* unit) : unit_(unit), visible_(isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() { erase_progress(); }

void Progress::step(double fraction) {
  ++frames_;
  const auto now = Clock::now();
  if (!visible_ || now < next_draw_) return;
  next_draw_ = now + kRedrawInterval;

  erase_progress();
  progress_on_screen = true;
  std::fprintf(stderr, "%s %" PRId64, unit_, frames_);
  if (fraction > 0) std::fprintf(stderr, "  %.0f %%", 100 * fraction);
  if (frames_ == 1) return;
  const double seconds = std::chrono::duration<double>(now - start_).count();
  std::fprintf(stderr, "  %.0f %ss/s", frames_ / seconds, unit_);
  if (fraction > 0) {
    const auto left = static_cast<int64_t>(seconds * (1 - fraction) / fraction);
    std::fprintf(stderr, "  %" PRId64 ":%02" PRId64 " left", left / 60, left % 60);
  }
}

}  // namespace app
