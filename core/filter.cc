#include "core/filter.h"

#include <algorithm>
#include <utility>

#include "core/profile/profile_file.h"

namespace dv {

void Filter::set(std::string_view name, const char* text) { edit(Settings::change(name, text)); }

void Filter::set(std::string_view name, double number) {
  edit([&](Settings& next) { next.options.set(name, number); });
}

void Filter::set_profile(const std::shared_ptr<const ProfileSeries>& series) {
  edit([&](Settings& next) {
    next.options.profile.clear();
    next.profile_absent = false;
    next.series = series;
  });
}

Settings Filter::requested() const {
  const std::lock_guard lock(mutex_);
  return requested_;
}

Options Filter::options() const { return requested().options; }

void Filter::check() {
  if (const Settings next = requested(); next.profile_absent) {
    set("profile", next.options.profile.c_str());
  }
  if (const auto fault = requested().fault()) throw Error(*fault);
  adopt_requests();
}

void Filter::adopt_requests() {
  if (reset_requested_.exchange(false)) scheduler_.reset();
  if (!settings_changed_.exchange(false)) return;
  Settings next = requested();
  if (next.preset) next.preset->fill(next.options);
  const std::optional<Profile> profile = next.profile();
  const bool new_profile = profile != start_;
  if (new_profile) scheduler_.start_from(profile);
  {
    const std::lock_guard lock(mutex_);
    settings_ = std::move(next);
    start_ = profile;
    if (new_profile) published_.profile = profile;
  }
  fixed_for_.reset();
  review_warnings();
}

void Filter::review_warnings() {
  std::vector<std::string> warnings = settings_.warnings(aspect_);
  for (const std::string& warning : warnings) {
    if (std::ranges::count(warnings_, warning) == 0) warn(warning);
  }
  warnings_ = std::move(warnings);
}

void Filter::warn(const std::string& warning) const {
  if (log_ != nullptr) log_(opaque_, DEVIGNETTE_LOG_WARNING, warning.c_str());
}

void Filter::prepare(const devignette_frame& frame) {
  prepared_ = false;
  adopt_requests();
  const Format format(frame, settings_.options.transfer);
  format.check(frame);
  settle({format, frame, nullptr}, true);
}

devignette_gpu_shading Filter::prepare_for_gpu(devignette_frame frame,
                                               const devignette_gpu_reducer* gpu) {
  prepared_ = false;
  adopt_requests();
  frame.layout = DEVIGNETTE_LAYOUT_RGBA;
  frame.range = DEVIGNETTE_RANGE_FULL;
  frame.shift = 0;
  const Format format(frame, settings_.options.transfer);
  settle({format, frame, gpu}, gpu != nullptr);
  return shading_.describe(corrector_, format);
}

void Filter::drain(const devignette_gpu_reducer* gpu) {
  scheduler_.fetch(gpu, true);
  calibrator_.fetch(gpu, true);
}

void Filter::settle(const Input& input, bool learn) {
  const Options& options = settings_.options;
  const Format& format = input.format;
  if (const double aspect = format.geometry.display_aspect(); aspect_ != aspect) {
    aspect_ = aspect;
    review_warnings();
  }
  if (learn && calibrator_.gathering()) {
    scheduler_.fetch(nullptr, false);
    scheduler_.interrupt();
    calibrator_.observe(input, options);
    learn = false;
  }
  if (options.model == Model::kAuto) {
    if (learn) scheduler_.observe(input, options);
    falloff_ = scheduler_.falloff(options);
  } else if (const std::pair picture(format.geometry, format.transfer); fixed_for_ != picture) {
    scheduler_.interrupt();
    falloff_ = settings_.fixed_falloff(format.geometry, format.transfer);
    fixed_for_ = picture;
  }
  corrector_.configure(format, falloff_, options);
  publish();
  prepared_ = true;
}

void Filter::apply(const devignette_frame& in, const devignette_frame& out, int slice,
                   int slices) const {
  if (!prepared_) throw Error(DEVIGNETTE_ERROR_FRAME, "no frame is prepared");
  corrector_.apply(in, out, slice, slices);
}

void Filter::finish() {
  adopt_requests();
  calibrator_.finish();
  const Options& options = settings_.options;
  if (options.model != Model::kAuto) return;
  scheduler_.finish(options);
  falloff_ = scheduler_.falloff(options);
  publish();
  if (options.save_profile.empty()) return;
  if (const auto profile = scheduler_.profile(options)) save(*profile);
}

void Filter::begin_pass(int pass) {
  adopt_requests();
  if (pass == 1) return scheduler_.begin_first_pass();
  if (pass != 2) throw Error(DEVIGNETTE_ERROR_OPTION, "there is no pass ", pass, "; give 1 or 2");
  if (scheduler_.shots() == nullptr) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "pass 2 has nothing to go by; begin with pass 1");
  }
  scheduler_.finish(settings_.options);
  scheduler_.begin_second_pass();
}

const ShotList::Lens* Filter::lens(int index) const {
  const ShotList* shots = scheduler_.shots();
  if (shots == nullptr || index < 0 || index >= std::ssize(shots->lenses())) return nullptr;
  return &shots->lenses()[index];
}

void Filter::save(const Profile& profile) {
  const Options& options = settings_.options;
  if (!save_profile(options.save_profile, profile)) {
    return warn(options.save_profile + ": is kept, since nothing was learnt from this stream");
  }
  if (!settings_.resumes()) return;
  // A host that stops, resets and starts again carries on as a new process would.
  edit([&](Settings& next) {
    if (next.options.profile != options.profile) return;
    next.series = std::make_shared<const ProfileSeries>(ProfileSeries{.shots = {{{}, profile}}});
    next.profile_absent = false;
  });
}

void Filter::publish() {
  const Options& options = settings_.options;
  const Report report{falloff_, options.model == Model::kAuto ? scheduler_.confidence() : 1,
                      scheduler_.analyses(), scheduler_.bright_channel(),
                      scheduler_.profile(options)};
  const std::lock_guard lock(mutex_);
  published_ = report;
}

Filter::Report Filter::report() const {
  const std::lock_guard lock(mutex_);
  Report report = published_;
  // A host may store its settings before any frame has come to adopt them.
  if (requested_.series != settings_.series) {
    if (const auto profile = requested_.profile(); profile != start_) report.profile = profile;
  }
  return report;
}

}  // namespace dv
