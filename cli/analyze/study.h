#pragma once

#include <string>
#include <vector>

#include "cli/analyze/clip_statistics.h"
#include "cli/analyze/findings.h"
#include "media/corrector.h"

namespace app::cli {

/// Decodes all of the inputs, and leaves their estimate in force. `statistics` may be null.
Findings study(const std::vector<std::string>& inputs, int threads, Corrector& corrector,
               ClipStatistics* statistics);

}  // namespace app::cli
