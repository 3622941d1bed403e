#include "core/lensfun/lens_setup.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "core/error.h"
#include "core/falloff/formula.h"

namespace dv::lensfun {
namespace {

/// Millimetres: that of 36 x 24, by which a crop factor is defined.
constexpr double kFullFrameDiagonal = 43.2666;

/// A ratio of crop factors. As in liblensfun, sensors this close count as one size.
constexpr double kSameSensor = 0.96;

/// A ratio of focal lengths. Lensfun and the camera may round one lens's differently by this much.
constexpr double kSameFocalLength = 1.1;

/// Lensfun does not know a camera's shape. The full frame, APS and the 1-inch type are 3:2, while
/// medium format, Four Thirds and the small sensors are 4:3.
double usual_aspect(double crop_factor) {
  const bool full_or_aps = crop_factor > 0.9 && crop_factor < 1.8;
  const bool one_inch = crop_factor > 2.5 && crop_factor < 2.9;
  return full_or_aps || one_inch ? 3.0 / 2 : 4.0 / 3;
}

/// Millimetres.
double short_side(double crop_factor, double aspect) {
  return kFullFrameDiagonal / crop_factor / std::hypot(aspect, 1);
}

/// A video mode may use only the middle of the sensor, which the user then says.
bool has_own_width(const Options& options) {
  return options.sensor_width != find_option("sensor_width").initial;
}

}  // namespace

LensSetup::LensSetup(const Lens& lens, const Camera* camera, const Options& options)
    : lens_(lens), options_(options), calibration_(&lens.calibrations.front()) {
  crop_factor_ = camera != nullptr ? camera->crop_factor : calibration_->crop_factor;
  if (has_own_width(options)) {
    const double aspect = sensor_aspect();
    crop_factor_ = short_side(1, aspect) * aspect / options.sensor_width;
  }
  // The smallest sensor that covers ours had the most detail where it counts.
  for (const Calibration& other : lens.calibrations) {
    if (crop_factor_ >= other.crop_factor * kSameSensor) calibration_ = &other;
  }
  if (camera == nullptr && !has_own_width(options)) calibration_ = &lens.calibrations.front();
}

double LensSetup::sensor_aspect() const {
  const double ratio = crop_factor_ / calibration_->crop_factor;
  const bool same = std::min(ratio, 1 / ratio) >= kSameSensor;
  return same ? calibration_->aspect : usual_aspect(crop_factor_);
}

std::optional<Calibration::Terms> LensSetup::terms() const {
  const SettingRange measured = range();
  const LensSetting chosen = measured.chosen(options_);
  const auto exact = calibration_->interpolate(chosen);
  return exact ? exact : calibration_->interpolate(measured.clamped(chosen));
}

Falloff LensSetup::falloff(const Geometry& geometry) const {
  // The picture as the lens drew it, in pixel heights.
  const double width = geometry.display_width() / options_.squeeze;
  const double height = geometry.height;
  const double aspect = sensor_aspect();
  const double sensor_height = short_side(crop_factor_, aspect);
  const double millimetres = has_own_width(options_)
                                 ? options_.sensor_width / std::max(width, height)
                                 : std::min(sensor_height * aspect / std::max(width, height),
                                            sensor_height / std::min(width, height));

  const double shift = short_side(calibration_->crop_factor, calibration_->aspect) / 2;
  const Axis axis = overridden({0.5 + calibration_->center_x * shift / (width * millimetres),
                                0.5 + calibration_->center_y * shift / (height * millimetres)},
                               options_);
  const double unit_radius = kFullFrameDiagonal / 2 / calibration_->crop_factor;
  const Polynomial polynomial{terms().value_or(Calibration::Terms{}),
                              geometry.half_diagonal() * millimetres / unit_radius};
  return polynomial.falloff(axis, Falloff::reach_for(geometry, axis));
}

std::optional<std::string> LensSetup::fault() const {
  // A phone has one name for all its cameras, and a compact keeps its name under a converter.
  const double focal = options_.focal_length;
  if (options_.lens.empty() && is_from_exif(options_.camera) && focal > 0 &&
      (focal * kSameFocalLength < lens_.zoom.least.focal_length ||
       focal > lens_.zoom.most.focal_length * kSameFocalLength)) {
    return join("Lensfun's lens for this camera, '", name(), "', has a focal length of ",
                lens_.zoom.describe(), ", not ", std::setprecision(4), focal, " mm");
  }
  if (terms()) return std::nullopt;
  return join("Lensfun has no measurement of '", name(), "' near this focal_length and aperture; ",
              "it has ", range().describe());
}

std::vector<std::string> LensSetup::warnings() const {
  std::vector<std::string> warnings = range().doubts(options_);
  if (crop_factor_ < calibration_->crop_factor * kSameSensor) {
    warnings.push_back(join(std::setprecision(3), "'", name(),
                            "' was measured on a smaller sensor (crop factor ",
                            calibration_->crop_factor, "), so the corners may be off"));
  }
  return warnings;
}

}  // namespace dv::lensfun
