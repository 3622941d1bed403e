#include "filter.h"

#include <algorithm>
#include <utility>

#include "error.h"
#include "falloff/formula.h"

namespace dv {

Options Filter::options() const {
  const std::lock_guard lock(mutex_);
  return requested_;
}

void Filter::check() {
  if (const auto missing = missing_parameter(options())) {
    throw Error(DEVIGNETTE_ERROR_OPTION, *missing);
  }
  adopt_requests();
}

void Filter::adopt_requests() {
  if (reset_requested_.exchange(false)) learner_.reset();
  if (!options_changed_.exchange(false)) return;
  options_ = options();
  formula_geometry_.reset();
  std::vector<std::string> warnings = options_.ignored();
  if (const auto missing = missing_parameter(options_)) warnings.push_back(*missing);
  warn(std::move(warnings));
}

void Filter::warn(std::vector<std::string> warnings) {
  for (const std::string& warning : warnings) {
    if (log_ != nullptr && std::ranges::count(warnings_, warning) == 0) {
      log_(opaque_, DEVIGNETTE_LOG_WARNING, warning.c_str());
    }
  }
  warnings_ = std::move(warnings);
}

void Filter::prepare(const devignette_frame& frame) {
  prepared_ = false;
  adopt_requests();
  const Format format(frame, options_.transfer);
  format.check(frame);
  if (options_.model == Model::kAuto) {
    learner_.observe(format, frame, options_);
    falloff_ = learner_.falloff(options_);
  } else if (formula_geometry_ != format.geometry) {
    learner_.interrupt();
    falloff_ = formula_falloff(options_, format.geometry);
    formula_geometry_ = format.geometry;
  }
  corrector_.configure(format, falloff_, options_);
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
  if (options_.model != Model::kAuto) return;
  learner_.finish(options_);
  falloff_ = learner_.falloff(options_);
  publish();
}

void Filter::publish() {
  const double confidence = options_.model == Model::kAuto ? learner_.confidence() : 1;
  const std::lock_guard lock(mutex_);
  published_ = {falloff_.corner_loss(), confidence, falloff_.axis.x, falloff_.axis.y,
                learner_.analyses()};
}

devignette_estimate Filter::estimate() const {
  const std::lock_guard lock(mutex_);
  return published_;
}

}  // namespace dv
