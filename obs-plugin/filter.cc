#include "obs-plugin/filter.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "obs-plugin/settings.h"

namespace dv::obs {
namespace {

/// The setting that holds the text of a profile.
constexpr char kLearnt[] = "learnt";

/// Frames flow meanwhile, so the text may grow between two calls.
std::string profile_text(decltype(&devignette_get_profile) get, const devignette* core) {
  std::string text;
  int length = 0;
  do {
    text.resize(length);
    length = get(core, text.data(), text.size() + 1);
  } while (length > std::ssize(text));
  text.resize(std::max(length, 0));
  return text;
}

}  // namespace

Filter::Filter(obs_source_t* source)
    : source_(source),
      core_(devignette_create(
                [](void* self, devignette_log_level level, const char* message) {
                  if (level == DEVIGNETTE_LOG_WARNING) static_cast<Filter*>(self)->warn(message);
                },
                this),
            devignette_destroy),
      calibration_(core_.get(), source) {
  obs_enter_graphics();
  passes_.emplace(source);
  obs_leave_graphics();
}

std::unique_ptr<Filter> Filter::create(obs_data_t* settings, obs_source_t* source) {
  auto filter = std::make_unique<Filter>(source);
  if (!filter->core_ || !filter->passes_->usable()) {
    filter->warn(filter->core_ ? "the graphics driver refused the shaders; the source is unchanged"
                               : "out of memory");
    return nullptr;
  }
  // First, so that a profile file among the settings takes its place.
  devignette_error error;
  if (devignette_set_profile(filter->core_.get(), obs_data_get_string(settings, kLearnt), &error)) {
    filter->warn(error.message);
  }
  filter->update(settings);
  return filter;
}

Filter::~Filter() {
  devignette_error error;
  if (core_ && devignette_finish(core_.get(), &error)) warn(error.message);
  obs_enter_graphics();
  passes_.reset();
  obs_leave_graphics();
}

void Filter::warn(const char* message) const {
  blog(LOG_WARNING, "[devignette: '%s'] %s", obs_source_get_name(source_), message);
}

void Filter::update(obs_data_t* settings) {
  for (int row = 0; const devignette_option* option = devignette_option_at(row); ++row) {
    devignette_error error;
    if (apply_setting(settings, *option, core_.get(), &error)) warn(error.message);
  }
}

void Filter::save(obs_data_t* settings) const {
  if (reset_pending_) return;
  const std::string text = profile_text(devignette_get_profile, core_.get());
  if (!text.empty()) obs_data_set_string(settings, kLearnt, text.c_str());
}

void Filter::reset() {
  const bool from_file = devignette_get(core_.get(), "profile", nullptr, 0) > 0;
  if (!from_file) devignette_set_profile(core_.get(), nullptr, nullptr);
  devignette_reset(core_.get());
  reset_pending_ = true;

  obs_data_t* settings = obs_source_get_settings(source_);
  obs_data_erase(settings, kLearnt);
  if (!from_file && obs_data_get_string(settings, "model") == std::string_view("profile")) {
    obs_data_unset_user_value(settings, "model");  // The measurement that it stood for is gone.
    update(settings);
  }
  obs_data_release(settings);
  calibration_.forget();
}

void Filter::tick() {
  corrected_.reset();
  calibration_.poll([this] { adopt_calibration(); });
}

void Filter::adopt_calibration() {
  const std::string text = profile_text(devignette_get_calibrated_profile, core_.get());
  if (devignette_error error; devignette_set_profile(core_.get(), text.c_str(), &error)) {
    return warn(error.message);
  }
  obs_data_t* settings = obs_source_get_settings(source_);
  obs_data_set_string(settings, kLearnt, text.c_str());
  obs_data_set_string(settings, "model", "profile");
  obs_data_set_string(settings, "profile", "");  // A file would take the measurement's place.
  update(settings);
  obs_data_release(settings);
}

// A source is rendered once for each place that shows it, but is one frame to the estimator.
void Filter::render() {
  if (!corrected_) corrected_ = correct();
  if (*corrected_) {
    passes_->draw();
  } else {
    obs_source_skip_video_filter(source_);
  }
}

bool Filter::correct() {
  const Input input = Input::of(source_);
  if (input.width == 0 || input.height == 0) return false;  // A camera that has not started.
  passes_->begin(input);

  constexpr double kNanosecond = 1e-9;
  devignette_frame frame = input.describe();
  frame.flags = DEVIGNETTE_FRAME_TIMED;
  frame.time = static_cast<double>(obs_get_video_frame_time()) * kNanosecond;

  const bool resets = reset_pending_;
  const devignette_gpu_reducer reducer = passes_->reducer();
  devignette_gpu_shading shading;
  devignette_error error{"no video memory for the frame; the source is unchanged"};
  const bool prepared = !devignette_gpu_prepare(core_.get(), &frame, &reducer, &shading, &error);
  if (prepared && resets) reset_pending_ = false;

  const bool identity = prepared && devignette_is_identity(core_.get());
  const bool shaded = prepared && !identity && passes_->shade(shading);
  const bool failed = !identity && !shaded;
  if (failed && !failing_) warn(error.message);
  failing_ = failed;
  return shaded;
}

}  // namespace dv::obs
