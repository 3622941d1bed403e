#include "cli/summary.h"

#include <utility>

namespace app::cli {
namespace {

/// Stops. An estimate that settles moves by less, and one that follows the lens by more.
constexpr double kNotableChange = 0.5;

}  // namespace

Summary::Correction Summary::in_force() const {
  devignette_estimate estimate{};
  devignette_get_estimate(corrector_.filter(), &estimate);
  devignette_verdict verdict{};
  devignette_get_verdict(corrector_.filter(), &verdict);
  return {estimate.corner_loss, verdict.summary};
}

void Summary::note_frame() {
  last_ = in_force();
  if (last_.corner_loss > strongest_.corner_loss) strongest_ = last_;
}

std::string Summary::text(const std::vector<std::string>& named) const {
  std::string line = gains();
  const char* lead = named.size() == 1 ? "; lens from Exif: '" : "; lenses from Exif: '";
  for (const std::string& lens : named) line += std::exchange(lead, ", '") + lens + "'";
  return line;
}

std::string Summary::gains() const {
  int lenses = 0;
  for (devignette_found_lens lens{};
       devignette_get_found_lens(corrector_.filter(), lenses, &lens) != 0;) {
    ++lenses;
  }
  if (lenses > 1) {
    return std::to_string(lenses) + " lenses; for the one longest in use, " + in_force().words;
  }
  if (strongest_.corner_loss - last_.corner_loss > kNotableChange &&
      strongest_.words != last_.words) {
    return "at most, " + strongest_.words + "; at the end, " + last_.words;
  }
  return last_.words;
}

}  // namespace app::cli
