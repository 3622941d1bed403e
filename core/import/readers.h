// Other tools' profiles, which docs/profiles.md describes. `text` is what decode_text gave, and
// every failure is an Error that begins with `name`.
#pragma once

#include <string>
#include <string_view>

#include "core/profile/series.h"

namespace dv {

ProfileSeries read_lcp(std::string_view text, const std::string& name);

bool is_pto(std::string_view text);
ProfileSeries read_pto(std::string_view text, const std::string& name);

bool is_pi_tuning(std::string_view text);
ProfileSeries read_pi_tuning(std::string_view text, const std::string& name);

ProfileSeries read_vignette_png(std::string_view bytes, const std::string& name);

}  // namespace dv
