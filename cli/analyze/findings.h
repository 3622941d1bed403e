// What `devignette analyze` reports.
#pragma once

#include <devignette/devignette.h>

#include <cstdint>
#include <string>
#include <vector>

namespace app::cli {

/// One of several inputs.
struct FileFindings {
  /// Why it does not count toward the estimate. Empty if it does.
  std::string warning(double usual_loss) const;

  std::string name;
  devignette_estimate estimate{};  ///< From it alone.
  devignette_batch_role role = DEVIGNETTE_BATCH_AGREES;
};

struct Findings {
  std::string as_text() const;
  std::string as_json() const;
  /// The two lines above a plot.
  std::string headline() const;
  std::string details() const;

  devignette_estimate estimate{};  ///< Of the first of `lenses`.
  std::string status;
  std::vector<devignette_found_lens> lenses;
  std::vector<FileFindings> files;  ///< Empty for one.
  int64_t frames = 0;
};

}  // namespace app::cli
