#pragma once

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "cli/apply.h"
#include "media/corrector.h"
#include "media/picture/lens_tags.h"

namespace app::cli {

/// For `--model lensfun`: gives each picture a corrector for the lens in its own Exif data.
class LensFollower {
 public:
  explicit LensFollower(const ApplyRequest& request) : request_(request) {}

  /// Replaces `corrector`, unless the frame before had the same tags and shape. The new one has no
  /// memory of other pictures, and must not be used after this object is gone. Messages call the
  /// picture `name`.
  void follow(const AVFrame& frame, const std::string& name, Corrector& corrector);

  /// The lenses that Exif data has named, in the order of their first pictures.
  const std::vector<std::string>& lenses() const { return lenses_; }

 private:
  /// Only the first picture that `message` concerns draws a warning.
  void warn_once(const std::string& name, const std::string& message);

  const ApplyRequest& request_;
  std::optional<std::pair<LensTags, double>> last_;  ///< With the picture's aspect.
  std::vector<std::string> lenses_;
  std::set<std::string> warnings_;
};

}  // namespace app::cli
