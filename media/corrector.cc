#include "media/corrector.h"

#include <algorithm>
#include <future>
#include <new>
#include <thread>

#include "app/core_call.h"
#include "filter/devignette_avframe.h"

namespace app {
namespace {

/// Applying is bound by memory, whose bandwidth a few threads use up.
constexpr int kMostAutomaticSlices = 4;

void pass_on_warning(void* listener, devignette_log_level level, const char* message) {
  if (level == DEVIGNETTE_LOG_WARNING) (*static_cast<Warn*>(listener))(message);
}

}  // namespace

Corrector::Corrector(const FilterOptions& options, int threads)
    : Corrector(options, threads, warn) {
  check();
}

Corrector::Corrector(const FilterOptions& options, int threads, Warn listener)
    : listener_(std::make_unique<Warn>(std::move(listener))),
      filter_(devignette_create(pass_on_warning, listener_.get()), devignette_destroy),
      slices_(threads > 0
                  ? threads
                  : std::clamp<int>(std::thread::hardware_concurrency(), 1, kMostAutomaticSlices)) {
  if (!filter_) throw std::bad_alloc();
  for (const auto& [name, value] : options) set(name, value);
}

void Corrector::check() { call(devignette_check, filter_.get()); }

void Corrector::set(const std::string& name, const std::string& value) {
  call(devignette_set, filter_.get(), name.c_str(), value.c_str());
}

std::string Corrector::option(const char* name) const {
  std::string text(std::max(devignette_get(filter(), name, nullptr, 0), 0), '\0');
  devignette_get(filter(), name, text.data(), text.size() + 1);
  return text;
}

Frame Corrector::observe(Frame frame, const Timing& timing, AVPixelFormat working) {
  const std::string range = option("range");
  if (range != "auto") set_range(*frame, range == "full" ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG);
  const FrameFormat decoded = FrameFormat::of(*frame);
  if (working == AV_PIX_FMT_NONE) {
    working =
        nearest_pixel_format(listed(devignette_pixel_formats), decoded.pixels, has_alpha(*frame));
  }
  FrameFormat format = decoded.with(working);
  if (range != "auto") format.range = decoded.range;  // The library goes by the option too.
  frame = converter_.convert(std::move(frame), format);

  const devignette_frame in = describe(*frame, timing);
  call(devignette_prepare, filter_.get(), &in);
  return frame;
}

Frame Corrector::correct(Frame frame, const Timing& timing, AVPixelFormat working) {
  frame = observe(std::move(frame), timing, working);
  if (devignette_is_identity(filter_.get()) != 0) return frame;
  // The decoder may still predict from this frame.
  const bool in_place = av_frame_is_writable(frame.get()) != 0;
  Frame corrected = in_place ? share(*frame) : blank_frame(*frame, FrameFormat::of(*frame));
  apply(describe(*frame, timing), describe(*corrected, timing));
  return corrected;
}

void Corrector::begin_pass(int pass) { call(devignette_begin_pass, filter_.get(), pass); }

void Corrector::finish() { call(devignette_finish, filter_.get()); }

std::string Corrector::profile(decltype(&devignette_get_profile) get) const {
  std::string text(std::max(get(filter(), nullptr, 0), 0), '\0');
  if (get(filter(), text.data(), text.size() + 1) != std::ssize(text)) {
    throw std::bad_alloc();
  }
  return text;
}

// Starting a thread takes microseconds and coding a frame milliseconds, so there is no pool.
void Corrector::apply(const devignette_frame& in, const devignette_frame& out) const {
  const auto apply_slice = [&](int slice) {
    call(devignette_apply_slice, filter_.get(), &in, &out, slice, slices_);
  };
  std::vector<std::future<void>> others;
  for (int slice = 1; slice < slices_; ++slice) {
    others.push_back(std::async(std::launch::async, apply_slice, slice));
  }
  apply_slice(0);
  for (auto& other : others) other.get();
}

}  // namespace app
