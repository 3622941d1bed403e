#include "core/api/profile_saving.h"

#include <filesystem>

#include "core/error.h"
#include "core/file/system_file.h"
#include "core/file/text_file.h"
#include "core/import/readers.h"
#include "core/profile/profile_file.h"

namespace dv {
namespace {

std::optional<Profile> readable_profile(const std::string& path) {
  try {
    return load_profile(path);
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// Whether it may be a profile of ours, though damaged. A Raspberry Pi's is named .json too.
bool named_as_ours(const std::string& path) {
  try {
    return path.ends_with(".json") && !is_pi_tuning(read_text_file(path).value_or(""));
  } catch (const Error&) {
    return true;
  }
}

}  // namespace

void check_profile_destination(const std::string& path) {
  check_writable(path);
  // A slip that names the footage must not destroy it. A damaged profile may go.
  std::error_code absent;
  const bool occupied = std::filesystem::file_size(path_of(path), absent) > 0 && !absent;
  if (occupied && !named_as_ours(path) && !readable_profile(path)) {
    throw Error(DEVIGNETTE_ERROR_FILE, path,
                ": exists and is not a profile of devignette's; choose another name");
  }
  if (occupied && holds_settings(path)) {
    throw FileError(path, "holds a calibration that one curve would replace; choose another name");
  }
}

bool save_profile(const std::string& path, const Profile& profile) {
  const auto old = readable_profile(path);
  if (old == profile) return true;  // The file keeps its comments, and keys that we do not know.
  if (old && profile.confidence == 0) return false;
  check_profile_destination(path);
  write_text_file(path, format_profile(profile));
  return true;
}

}  // namespace dv
