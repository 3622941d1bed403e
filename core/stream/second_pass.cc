#include "core/stream/second_pass.h"

#include <iomanip>
#include <utility>

#include "core/error.h"
#include "core/falloff/formula.h"

namespace dv {

std::optional<std::string> SecondPass::advance(const devignette_frame& frame, bool is_new,
                                               const Options& options) {
  if (is_new) clock_.advance(frame);
  if (options.freeze && present_) return std::nullopt;
  const double time =
      from_file_ ? clock_.timestamp(frame) + options.time_offset : to_seconds(clock_.now());
  present_ = shots_->at(time);
  if (!from_file_ || shots_->covers(time) || std::exchange(warned_, true)) return std::nullopt;
  return join(std::fixed, std::setprecision(3), options.shots, ": describes the time from ",
              shots_->start(), " to ", shots_->end, " s, so the frame at ", time,
              " s gets the nearest shot's estimate; check time_offset");
}

Falloffs SecondPass::falloffs(const Framing& frame, const Options& options) const {
  if (!present_) return {};
  return with_given_axes(present_->falloffs_for(from_file_ ? frame : present_->framing()), options);
}

}  // namespace dv
