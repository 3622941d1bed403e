// Each of these loads the database, and throws an Error that lists the nearest names if it fails.
#pragma once

#include <string_view>
#include <vector>

#include "core/lensfun/database.h"

namespace dv::lensfun {

/// The one that `text` names. It has at least one calibration.
const Lens& find_lens(std::string_view text);

const Camera& find_camera(std::string_view text);

struct Findings {
  std::vector<const Lens*> lenses;
  std::vector<const Camera*> cameras;
};

/// All whose names hold the words of `text`. Finding none is a failure.
Findings search(std::string_view text);

}  // namespace dv::lensfun
