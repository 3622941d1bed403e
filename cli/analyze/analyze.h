// `devignette analyze`: estimates the fall-off over a whole file, and reports it.
#pragma once

#include <optional>
#include <string>

#include "app/filter_options.h"

namespace app::cli {

struct AnalyzeRequest {
  std::string input;
  std::optional<std::string> profile;  ///< "-" is standard output, in place of the report.
  std::optional<std::string> plot;
  bool json = false;
  bool replace = false;
  int threads = 0;  ///< For decoding. 0 chooses a number.
  FilterOptions filter;
};

void analyze(const AnalyzeRequest& request);

}  // namespace app::cli
