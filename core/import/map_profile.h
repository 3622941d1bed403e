#pragma once

#include <string>
#include <vector>

#include "core/profile/profile.h"

namespace dv {

/// The profile whose V is `values`: one for each cell of an even grid, row by row from the top.
/// Throws an Error that begins with `name`.
Profile map_profile(int columns, int rows, const std::vector<float>& values, double aspect,
                    const std::string& name);

}  // namespace dv
