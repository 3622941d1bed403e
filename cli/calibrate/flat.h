// `devignette calibrate flat`: measures a lens from footage of a blank surface.
#pragma once

#include <string>

#include "corrector.h"

namespace cli {

struct FlatRequest {
  std::string input;
  std::string profile;  ///< "-" is standard output, in place of the report.
  bool grid = false;
  bool replace = false;
  int threads = 0;  ///< For decoding. 0 chooses a number.
  FilterOptions filter;
};

void calibrate_flat(const FlatRequest& request);

}  // namespace cli
