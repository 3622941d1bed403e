// Shots as JSON, which docs/two-passes.md describes. Every failure is an Error that begins with the
// file's name.
#pragma once

#include <string>

#include "core/profile/shots.h"

namespace dv {

Shots load_shots(const std::string& path);

/// Throws if `path` cannot be written, or holds something other than shots.
void check_shots_destination(const std::string& path);

/// Makes that check first. It writes no file that load_shots would refuse.
void save_shots(const std::string& path, const Shots& shots);

}  // namespace dv
