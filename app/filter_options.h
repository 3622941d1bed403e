#pragma once

#include <string>
#include <utility>
#include <vector>

namespace app {

/// Names from the core's option table, with the values that the user gave.
using FilterOptions = std::vector<std::pair<std::string, std::string>>;

}  // namespace app
