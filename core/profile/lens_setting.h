#pragma once

#include <string>
#include <vector>

#include "core/options/options.h"

namespace dv {

/// How a lens was set. 0 is unknown.
struct LensSetting {
  double focal_length = 0;    ///< Millimetres.
  double aperture = 0;        ///< The f-number.
  double focus_distance = 0;  ///< Metres.
};

/// The settings at which a lens was measured.
struct SettingRange {
  void include(const LensSetting& setting);

  /// What `options` give, and for the rest the short end, wide open, focused far away.
  LensSetting chosen(const Options& options) const;

  LensSetting clamped(const LensSetting& setting) const;

  /// A warning for each setting that `chosen` must guess, or that lies outside the range.
  std::vector<std::string> doubts(const Options& options) const;

  /// Such as "24 to 70 mm, f/2.8 to f/22".
  std::string describe() const;

  LensSetting least;
  LensSetting most;
};

}  // namespace dv
