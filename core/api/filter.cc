#include "core/api/filter.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "core/api/verdict.h"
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
  saver_.check();
  adopt_requests();
}

void Filter::adopt_requests() {
  if (reset_requested_.exchange(false)) {
    scheduler_.reset();
    first_pass_ = false;
    if (!settings_.shots) second_pass_.reset();
  }
  if (!settings_changed_.exchange(false)) return;
  Settings next = requested();
  if (next.preset) next.preset->fill(next.options);
  const std::optional<Profile> profile = next.profile();
  const bool new_profile = profile != start_;
  if (new_profile) scheduler_.start_from(profile);
  if (next.shots != settings_.shots) {
    second_pass_ = next.shots ? std::optional(SecondPass(next.shots)) : std::nullopt;
  }
  {
    const std::lock_guard lock(mutex_);
    settings_ = std::move(next);
    start_ = profile;
    if (new_profile) learnt_ = profile;
  }
  fixed_for_.reset();
  review_warnings();
}

void Filter::review_warnings() {
  std::vector<std::string> warnings = settings_.warnings(framing_);
  doubts_ = resolver_.doubts();
  std::ranges::move(doubts_.warnings(), std::back_inserter(warnings));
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
  const Format format = resolve(frame, true);
  settle({format, frame, nullptr}, true, Shader::kCpu);
}

devignette_gpu_shading Filter::prepare_for_gpu(devignette_frame frame,
                                               const devignette_gpu_reducer* gpu) {
  frame.layout = DEVIGNETTE_LAYOUT_RGBA;
  frame.range = DEVIGNETTE_RANGE_FULL;
  frame.shift = 0;
  return prepare_planes_for_gpu(frame, gpu);
}

devignette_gpu_shading Filter::prepare_planes_for_gpu(const devignette_frame& frame,
                                                      const devignette_gpu_reducer* gpu) {
  prepared_ = false;
  adopt_requests();
  require_colour(frame);
  const Format format = resolve(frame, false);
  settle({format, frame, gpu}, gpu != nullptr, Shader::kGpu);
  return shading_.describe(corrector_, format);
}

const float* Filter::curve_for_gpu(uint64_t& serial) const {
  const ResponseCurve* curve = corrector_.treatment().transfer.table;
  serial = corrector_.curve_serial();
  return prepared_ && curve != nullptr ? curve->texels() : nullptr;
}

void Filter::drain(const devignette_gpu_reducer* gpu) {
  scheduler_.fetch(gpu, true);
  calibrator_.fetch(gpu, true);
  circles_.give_up();
}

Format Filter::resolve(const devignette_frame& frame, bool has_pixels) {
  const Options& options = settings_.options;
  Format format = resolver_.resolve(frame, has_pixels, options, settings_.response);
  const Framing framing{format.geometry.display_aspect(), resolver_.lenses(options),
                        settings_.reframing()};
  format.lenses = settings_.lenses_in(framing);
  if (std::exchange(framing_, framing) != framing || doubts_ != resolver_.doubts())
    review_warnings();
  return format;
}

// A GPU makes one thumbnail at a time, so whoever does not get this frame gives up theirs.
void Filter::settle(const Input& input, bool learn, Shader shader) {
  const Options& options = settings_.options;
  const Framing framing = framing_.value_or(Framing{});
  if (learn && calibrator_.gathering()) {
    scheduler_.pause();
    circles_.give_up();
    calibrator_.observe(input, options);
    learn = false;
  }
  const bool blind = options.model == Model::kAuto;
  if (blind) circles_.forget();
  if (blind && !second_pass_) {
    if (learn) scheduler_.observe(input, framing, options);
    publish_estimate();
  } else if (blind) {
    scheduler_.pause();
    if (const auto warning = second_pass_->advance(input.frame, learn, options)) warn(*warning);
    falloffs_ = second_pass_->falloffs(framing, options);
    publish(second_pass_->confidence(), final_status(second_pass_->confidence()));
  } else {
    settle_fixed(input, learn);
    publish(1, Status::kSure);
  }
  corrector_.configure(input.format, falloffs_, options, shader);
  if (settings_.saves()) saver_.advance(input.frame);
  prepared_ = true;
}

void Filter::settle_fixed(const Input& input, bool look) {
  const Options& options = settings_.options;
  const std::pair picture(framing_.value_or(Framing{}), input.format.transfer);
  if (fixed_for_ != picture) {
    scheduler_.pause();
    fixed_ = settings_.fixed_falloffs(picture.first, picture.second);
    fixed_for_ = picture;
  }
  falloffs_ = fixed_;
  // A profile of a fisheye has its own circle, outside which V is 1.
  if (options.direction == Direction::kAdd || fixed_[0].curve.back() == 1) return circles_.forget();
  if (look) circles_.observe(input, fixed_, options);
  circles_.limit(falloffs_);
}

void Filter::apply(const devignette_frame& in, const devignette_frame& out, int slice,
                   int slices) const {
  if (!prepared_) throw Error(DEVIGNETTE_ERROR_FRAME, "no frame is prepared");
  corrector_.apply(in, out, slice, slices);
}

void Filter::flush() {
  scheduler_.interrupt();
  if (second_pass_) second_pass_->interrupt();
  saver_.interrupt();
}

void Filter::end_input() {
  adopt_requests();
  resolver_.finish();
  if (doubts_ != resolver_.doubts()) review_warnings();
}

void Filter::finish() {
  end_input();
  first_pass_ = false;
  calibrator_.finish();
  const Options& options = settings_.options;
  if (!settings_.learns()) return;
  scheduler_.finish(options);
  publish_estimate();
  if (settings_.saves()) finish_profile();
  if (const FirstPass* pass = scheduler_.first_pass(); pass && !options.save_shots.empty()) {
    pass->save(options.save_shots);
  }
}

void Filter::finish_profile() {
  const std::optional<Profile> saved = saver_.finish();
  if (!saved || saved == start_ || !settings_.resumes()) return;
  // A host that stops, resets and starts again carries on as a new process would.
  edit([&](Settings& next) {
    if (next.options.profile != settings_.options.profile) return;
    next.series = std::make_shared<const ProfileSeries>(ProfileSeries{.shots = {{{}, *saved}}});
    next.profile_absent = false;
  });
}

void Filter::begin_pass(int pass) {
  adopt_requests();
  if (pass != 1 && pass != 2) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "there is no pass ", pass, "; give 1 or 2");
  }
  if (settings_.shots) return;
  first_pass_ = pass == 1;
  second_pass_.reset();
  if (pass == 1) return scheduler_.begin_first_pass();
  if (scheduler_.first_pass() == nullptr) {
    throw Error(DEVIGNETTE_ERROR_OPTION, "pass 2 has nothing to go by; begin with pass 1");
  }
  scheduler_.finish(settings_.options);
  second_pass_.emplace(scheduler_.first_pass()->shots());
}

const ShotRecorder::Lens* Filter::lens(int index) const {
  const FirstPass* pass = scheduler_.first_pass();
  if (pass == nullptr || index < 0 || index >= std::ssize(pass->lenses(0))) return nullptr;
  return &pass->lenses(0)[index];
}

void Filter::add_to_batch() {
  end_input();
  scheduler_.add_to_batch(settings_.options);
  publish_estimate();
}

Batch::Result Filter::finish_batch() {
  first_pass_ = false;
  Batch::Result result = scheduler_.finish_batch(settings_.options);
  publish_estimate();
  return result;
}

void Filter::publish_estimate() {
  falloffs_ = scheduler_.falloffs(settings_.options);
  publish(scheduler_.confidence(), scheduler_.status());
}

void Filter::publish(double confidence, Status status) {
  const Options& options = settings_.options;
  const Report report{falloffs_[0], confidence, status, scheduler_.analyses(),
                      scheduler_.bright_channel()};
  std::optional<Profile> learnt = scheduler_.profile(options);
  // A first pass may yet become sure, and without an analysis the picture is not to blame.
  if (report.status == Status::kUnsure && !first_pass_ && report.analyses > 0 &&
      !std::exchange(advised_, true)) {
    warn(join("unsure: ", advice_for(options)));
  }
  const std::lock_guard lock(mutex_);
  published_ = report;
  learnt_ = std::move(learnt);
}

Filter::Report Filter::report() const {
  const std::lock_guard lock(mutex_);
  return published_;
}

ProfileSaver::Draft Filter::draft() const {
  const std::lock_guard lock(mutex_);
  // A host may save a new profile before any frame has come to adopt it.
  if (requested_.series != settings_.series) {
    if (const auto start = requested_.profile(); start != start_) return {requested_, start};
  }
  return {requested_, learnt_};
}

std::string Filter::profile_text() const {
  const auto [settings, learnt] = draft();
  if (settings.series && settings.series->listed) return format_series(*settings.series, "");
  if (const auto start = settings.profile(); start && start->is_measured()) {
    return format_profile(*start);
  }
  return learnt ? format_profile(*learnt) : "";
}

devignette_verdict Filter::verdict() const {
  const std::lock_guard lock(mutex_);
  return verdict_on(published_.falloff, published_.status, settings_.options);
}

}  // namespace dv
