#pragma once

#include <string>
#include <vector>

#include "media/corrector.h"

namespace app::cli {

/// The line with which `apply` says what it did.
class Summary {
 public:
  explicit Summary(const Corrector& corrector) : corrector_(corrector) {}

  /// Call after each frame is corrected.
  void note_frame();

  /// Call after devignette_finish. `named` are the lenses that came from Exif data.
  std::string text(const std::vector<std::string>& named) const;

 private:
  /// What was done to one frame.
  struct Correction {
    double corner_loss = 0;
    std::string words;
  };

  Correction in_force() const;
  std::string gains() const;

  const Corrector& corrector_;
  Correction last_;
  Correction strongest_;
};

}  // namespace app::cli
