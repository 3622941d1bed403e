#include "filter.h"

#include <algorithm>
#include <iomanip>
#include <utility>

#include "falloff/formula.h"
#include "profile/profile_file.h"
#include "profile/text_file.h"

namespace dv {
namespace {

bool reads_profile(const Options& options) {
  return options.model == Model::kAuto || options.model == Model::kProfile;
}

/// A camera's first run names a profile that only its end will write.
bool resumes(const Options& options) {
  return options.model == Model::kAuto && same_file(options.profile, options.save_profile);
}

}  // namespace

std::optional<Error> Filter::Settings::fault() const {
  if (profile_absent && reads_profile(options) && !resumes(options)) {
    return Error(DEVIGNETTE_ERROR_FILE, options.profile,
                 ": no such file; `devignette analyze` or save_profile makes a profile");
  }
  if (options.model == Model::kProfile && !profile) {
    return Error(DEVIGNETTE_ERROR_OPTION, "model=profile needs profile");
  }
  if (const auto missing = missing_parameter(options)) {
    return Error(DEVIGNETTE_ERROR_OPTION, *missing);
  }
  return std::nullopt;
}

void Filter::set(std::string_view name, const char* text) {
  const std::string_view option = find_option(name).name;
  if (option == "profile") return load(text != nullptr ? text : "");
  if (option == "save_profile" && text != nullptr && *text != '\0') check_profile_destination(text);
  edit([&](Settings& next) {
    text == nullptr ? next.options.unset(name) : next.options.set(name, text);
  });
}

void Filter::set(std::string_view name, double number) {
  edit([&](Settings& next) { next.options.set(name, number); });
}

// Whether an absent file is a fault depends on `save_profile`, which may be set after it.
void Filter::load(const std::string& path) {
  const std::optional<Profile> profile = path.empty() ? std::nullopt : load_profile(path);
  edit([&](Settings& next) {
    if (path.empty() && next.options.profile.empty()) return;  // One set as text stays.
    next.options.profile = path;
    next.profile_absent = !path.empty() && !profile;
    if (!next.profile_absent) next.profile = profile;
  });
}

void Filter::set_profile(const std::optional<Profile>& profile) {
  edit([&](Settings& next) {
    next.options.profile.clear();
    next.profile_absent = false;
    next.profile = profile;
  });
}

Filter::Settings Filter::requested() const {
  const std::lock_guard lock(mutex_);
  return requested_;
}

Options Filter::options() const { return requested().options; }

void Filter::check() {
  if (const Settings next = requested(); next.profile_absent) load(next.options.profile);
  if (const auto fault = requested().fault()) throw Error(*fault);
  adopt_requests();
}

void Filter::adopt_requests() {
  if (reset_requested_.exchange(false)) learner_.reset();
  if (!settings_changed_.exchange(false)) return;
  Settings next = requested();
  const bool new_profile = next.profile != settings_.profile;
  if (new_profile) learner_.start_from(next.profile);
  {
    const std::lock_guard lock(mutex_);
    settings_ = std::move(next);
    if (new_profile) published_.profile = settings_.profile;
  }
  fixed_geometry_.reset();
  review_warnings();
}

void Filter::review_warnings() {
  const auto& [options, profile, absent] = settings_;
  std::vector<std::string> warnings = options.ignored();
  if (const auto fault = settings_.fault()) warnings.emplace_back(fault->what());
  if (profile && aspect_ && reads_profile(options) && !profile->fits(*aspect_)) {
    warnings.push_back(join(std::setprecision(3), "the profile was made at an aspect ratio of ",
                            profile->aspect, ", and the picture has ", *aspect_,
                            "; it is treated as a centre crop"));
  }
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

void Filter::settle(const Input& input, bool learn) {
  const Options& options = settings_.options;
  const Format& format = input.format;
  if (const double aspect = format.geometry.display_aspect(); aspect_ != aspect) {
    aspect_ = aspect;
    review_warnings();
  }
  if (options.model == Model::kAuto) {
    if (learn) learner_.observe(input, options);
    falloff_ = learner_.falloff(options);
  } else if (fixed_geometry_ != format.geometry) {
    learner_.interrupt();
    falloff_ = fixed_falloff(format.geometry);
    fixed_geometry_ = format.geometry;
  }
  corrector_.configure(format, falloff_, options);
  publish();
  prepared_ = true;
}

Falloff Filter::fixed_falloff(const Geometry& geometry) const {
  const auto& [options, profile, absent] = settings_;
  if (options.model != Model::kProfile || !profile) return formula_falloff(options, geometry);
  Falloff falloff = profile->falloff_for(geometry.display_aspect());
  falloff.axis = overridden(falloff.axis, options);
  return falloff;
}

void Filter::apply(const devignette_frame& in, const devignette_frame& out, int slice,
                   int slices) const {
  if (!prepared_) throw Error(DEVIGNETTE_ERROR_FRAME, "no frame is prepared");
  corrector_.apply(in, out, slice, slices);
}

void Filter::finish() {
  adopt_requests();
  const Options& options = settings_.options;
  if (options.model != Model::kAuto) return;
  learner_.finish(options);
  falloff_ = learner_.falloff(options);
  publish();
  if (options.save_profile.empty()) return;
  if (const auto profile = learner_.profile(options)) save(*profile);
}

void Filter::save(const Profile& profile) {
  const Options& options = settings_.options;
  if (!save_profile(options.save_profile, profile)) {
    return warn(options.save_profile + ": is kept, since nothing was learnt from this stream");
  }
  if (!resumes(options)) return;
  // A host that stops, resets and starts again carries on as a new process would.
  edit([&](Settings& next) {
    if (next.options.profile != options.profile) return;
    next.profile = profile;
    next.profile_absent = false;
  });
}

void Filter::publish() {
  const Options& options = settings_.options;
  const Report report{falloff_, options.model == Model::kAuto ? learner_.confidence() : 1,
                      learner_.analyses(), learner_.bright_channel(), learner_.profile(options)};
  const std::lock_guard lock(mutex_);
  published_ = report;
}

Filter::Report Filter::report() const {
  const std::lock_guard lock(mutex_);
  Report report = published_;
  // A host may store its settings before any frame has come to adopt them.
  if (requested_.profile != settings_.profile) report.profile = requested_.profile;
  return report;
}

}  // namespace dv
