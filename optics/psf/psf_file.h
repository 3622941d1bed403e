// The key `psfs` of a profile, which docs/profiles.md describes. The core skips it.
#pragma once

#include <string>
#include <vector>

#include "optics/psf/psf_field.h"

namespace optics {

/// The key and its value, to follow a profile's other members.
std::string format_psfs(const std::vector<PsfShot>& shots);

/// At least one shot.
std::vector<PsfShot> load_psfs(const std::string& path);

}  // namespace optics
