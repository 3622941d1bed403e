#pragma once

#include <string>

#include "core/options/options.h"

namespace dv {

/// The creative vignette of an AgX preset: the [vignette] table of a TOML file.
struct Preset {
  /// Puts each field in `options`, unless the user gave that option.
  void fill(Options& options) const {
    if (!options.given("amount")) options.amount = amount;
    if (!options.given("shape")) options.shape = shape;
  }

  double amount = 0;
  LookShape shape = LookShape::kElliptical;
  std::string warning;  ///< About a key that was skipped, if one was.
};

/// Every failure is an Error that begins with `path`.
Preset load_preset(const std::string& path);

}  // namespace dv
