// The option `save_profile`: which files it may replace. Every failure is an Error that begins with
// the file's name.
#pragma once

#include <string>

#include "core/profile/profile.h"

namespace dv {

/// Throws if `path` cannot be written, or holds something that a profile should not replace.
void check_profile_destination(const std::string& path);

/// Returns false, and keeps the old profile, if there is one and the new one has no confidence.
bool save_profile(const std::string& path, const Profile& profile);

}  // namespace dv
