// Profiles in every format that we read. The content tells which it is, not the file's name. Every
// failure is an Error that begins with that name.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/profile/series.h"

namespace dv {

ProfileSeries import_profile(std::string_view bytes, const std::string& name);

/// Nothing if there is no such file.
std::optional<ProfileSeries> import_profile_file(const std::string& path);

}  // namespace dv
