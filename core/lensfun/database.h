#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/lensfun/name.h"
#include "core/profile/lens_setting.h"

namespace dv::lensfun {

/// A lens's vignetting, as measured on one size of sensor.
struct Calibration {
  using Terms = std::array<double, 3>;  ///< k1 to k3, for a radius of 1 in that sensor's corner.

  float crop_factor;
  float aspect;
  float center_x;  ///< From the middle, in halves of the short side.
  float center_y;
  SettingRange range;
  /// Gives nothing far from every measurement.
  std::function<std::optional<Terms>(const LensSetting&)> interpolate;
};

struct Lens {
  Name name;
  std::vector<Calibration> calibrations;  ///< The largest sensor first. May be empty.
  SettingRange zoom;                      ///< Its focal lengths, measured or not.
};

struct Camera {
  Name name;
  double crop_factor = 1;
  const Lens* fixed_lens = nullptr;
};

/// Lensfun's lenses and cameras, each sorted by name. It never changes, so any thread may read it.
struct Database {
  std::vector<Lens> lenses;
  std::vector<Camera> cameras;
  std::string damage;  ///< What liblensfun said of a file that it could not read, if anything.
};

/// The first call reads the files, and what it gives lasts until the library is unloaded.
const Database& database();

}  // namespace dv::lensfun
