#pragma once

#include "core/calibrate/falloff_fit.h"
#include "core/calibrate/flat_field.h"
#include "core/profile/profile.h"

namespace dv {

/// A lens as a flat field shows it.
struct Measurement {
  Profile profile;
  /// The share by which the surface strays from its usual level, in the worst channel and but for
  /// the worst hundredth of the picture: as it came, and with the profile divided out.
  double uneven_before = 0;
  double uneven_after = 0;
  double greatest_gain = 1;  ///< That the profile asks for, where the picture is lit.
};

/// Refuses, with an Error, a field that would make a harmful profile.
Measurement measure(const FlatField& field, Remainder remainder);

}  // namespace dv
