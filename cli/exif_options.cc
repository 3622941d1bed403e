#include "cli/exif_options.h"

#include <devignette/source.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <sstream>

#include "app/core_call.h"
#include "media/corrector.h"

namespace app::cli {
namespace {

/// Makes the library take a name only if it is whole.
constexpr const char* kWholeName = "exif:";

/// A ratio of crop factors. Rounded focal lengths give less, and the mildest crop mode gives 1.2.
constexpr double kCropMode = 1.15;

std::string as_option(double number, int digits = 10) {
  std::ostringstream text;
  text.precision(digits);
  text << number;
  return text.str();
}

/// Millimetres that the longer side spans, whichever way up the picture is. One that is wider than
/// 3:2 is taken for a crop that keeps the sensor's width.
double width_on_sensor(double crop_factor, double aspect) {
  constexpr double kFilmDiagonal = 43.2666;  // Of 36 x 24 mm.
  const double shape = std::min(std::max(aspect, 1 / aspect), 1.5);
  return kFilmDiagonal / crop_factor * shape / std::hypot(shape, 1);
}

/// The options, and a filter on which those of the lens are tried as they are added.
class TrialOptions {
 public:
  struct Mounted {
    std::string lens;
    double crop_factor;
  };

  explicit TrialOptions(const FilterOptions& given)
      : options_(given), filter_({{"model", "lensfun"}}, 1, [](const std::string&) {}) {
    for (const char* name : {"lens", "camera"}) filter_.set(name, given_value(options_, name));
  }

  const FilterOptions& options() const { return options_; }
  bool has(std::string_view name) const { return !given_value(options_, name).empty(); }

  void add(const char* name, const std::string& value) {
    filter_.set(name, value);
    options_.emplace_back(name, value);
  }

  /// Whether the library took it.
  bool try_to_add(const char* name, const std::string& value) try {
    add(name, value);
    return true;
  } catch (const UsageError&) {
    return false;
  }

  /// Adds a `value` that is known, unless the option was given.
  void fill(const char* name, double value) {
    if (has(name)) return filter_.set(name, given_value(options_, name));
    if (value > 0) add(name, as_option(value));
  }

  /// Throws if there is no lens, or no measurement of it as it is set.
  Mounted mounted() const {
    devignette_source* made = nullptr;
    call(devignette_source_create, filter_.filter(), 0.0, &made);
    const std::unique_ptr<devignette_source, decltype(&devignette_source_destroy)> source(
        made, devignette_source_destroy);
    const devignette_source_info& info = *devignette_source_describe(made);
    return {info.lens, info.crop_factor};
  }

  bool has_lens() const try { return !mounted().lens.empty(); } catch (const UsageError&) {
    return false;
  }

 private:
  FilterOptions options_;
  Corrector filter_;
};

void add_lens(TrialOptions& trial, const LensTags& tags) {
  if (tags.lens.empty() && tags.camera.empty()) {
    throw UsageError("has no readable Exif data that names a lens or a camera");
  }
  if (tags.lens.empty()) {
    throw UsageError("its Exif data names no lens, and Lensfun has measured no fixed lens of '" +
                     tags.camera + "'");
  }
  if (tags.lens_maker.empty() ||
      !trial.try_to_add("lens", kWholeName + tags.lens_maker + ' ' + tags.lens)) {
    trial.add("lens", kWholeName + tags.lens);
  }
}

}  // namespace

ExifOptions options_from_exif(const FilterOptions& given, const LensTags& tags, double aspect) {
  TrialOptions trial(given);
  const bool lens_is_given = trial.has("lens") || trial.has_lens();
  const bool sensor_is_given = trial.has("camera") || trial.has("sensor_width");
  const bool knows_camera = !trial.has("camera") && !tags.camera.empty() &&
                            trial.try_to_add("camera", kWholeName + tags.camera);
  // What a compact camera writes for its fixed lens, such as "8.8-25.7 mm", is not a name.
  if (!lens_is_given && !trial.has_lens()) add_lens(trial, tags);
  // Beside a camera, a sensor_width of 36 would count as the default and be ignored.
  if (knows_camera && trial.has("lens") && trial.has("sensor_width")) trial.add("camera", "");
  trial.fill("focal_length", tags.focal_length);
  trial.fill("aperture", tags.aperture);
  trial.fill("focus_distance", tags.focus_distance);

  const auto [lens, crop_factor] = trial.mounted();
  ExifOptions result;
  if (!lens_is_given) result.lens = lens;
  if (!sensor_is_given && tags.crop_factor > (knows_camera ? crop_factor * kCropMode : 0)) {
    trial.fill("sensor_width", width_on_sensor(tags.crop_factor, aspect));
  } else if (!sensor_is_given && !knows_camera && !(lens_is_given && tags.camera.empty())) {
    result.doubt = (tags.camera.empty() ? "its Exif data names no camera"
                                        : "Lensfun has no camera '" + tags.camera + "'") +
                   ", so the sensor is assumed to be the one that the lens was measured on (crop "
                   "factor " +
                   as_option(crop_factor, 3) + "); if it is not, give --sensor-width";
  }
  result.options = trial.options();
  return result;
}

}  // namespace app::cli
