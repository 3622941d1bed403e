#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/falloff/falloff.h"
#include "core/lensfun/database.h"
#include "core/profile/lens_setting.h"

namespace dv::lensfun {

/// A lens on a sensor, set as the options say. It opens no file.
class LensSetup {
 public:
  /// Without a `camera`, the sensor is that of the calibration. The arguments must outlive it.
  LensSetup(const Lens& lens, const Camera* camera, const Options& options);

  /// The picture is the largest centre crop of the sensor, upright or on its side.
  /// It is flat if there is a fault.
  Falloff falloff(const Geometry& geometry) const;

  std::optional<std::string> fault() const;
  std::vector<std::string> warnings() const;

  const std::string& name() const { return lens_.name.shown; }
  SettingRange range() const { return calibration_->range; }
  double crop_factor() const { return crop_factor_; }
  double sensor_aspect() const;

 private:
  std::optional<Calibration::Terms> terms() const;

  const Lens& lens_;
  const Options& options_;
  double crop_factor_ = 0;
  const Calibration* calibration_;
};

}  // namespace dv::lensfun
