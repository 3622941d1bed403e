// `devignette analyze`: estimates the fall-off over a whole file or several, and reports it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "app/filter_options.h"

namespace app::cli {

struct AnalyzeRequest {
  std::vector<std::string> inputs;     ///< Several are of one camera.
  std::optional<std::string> profile;  ///< "-" is standard output, in place of the report.
  std::optional<std::string> plot;
  std::optional<std::string> shots;
  bool json = false;
  bool replace = false;
  int threads = 0;  ///< For decoding. 0 chooses a number.
  FilterOptions filter;
};

void analyze(const AnalyzeRequest& request);

}  // namespace app::cli
