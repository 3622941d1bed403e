#include "cli/calibrate/flat.h"

#include <devignette/source.h>

#include <filesystem>
#include <iomanip>
#include <optional>
#include <sstream>
#include <utility>

#include "app/console.h"
#include "app/core_call.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "cli/calibrate/float_exposure.h"
#include "media/corrector.h"
#include "media/picture/frame_notes.h"
#include "media/reader.h"

namespace app::cli {
namespace {

/// A share of the light that begins to show on a blank wall.
constexpr double kVisiblyUneven = 0.05;

/// Decodes the whole input, and returns the number of frames.
int64_t show_all(Reader& reader, Corrector& corrector) {
  int64_t frames = 0;
  const std::string transfer = corrector.option("transfer");
  const bool has_scale = (transfer != "auto" && transfer != "linear") ||
                         !corrector.option("response").empty() ||
                         corrector.option("white_level") != "1";
  const double black = devignette_get_number(corrector.filter(), "black_level");
  Progress progress;
  while (Frame frame = reader.read()) {
    if (!has_scale) {
      expose_floats(*frame, black > 0 ? black : notes_of(*frame).tags.black_level().value_or(0));
    }
    corrector.observe(std::move(frame), reader.timing());
    ++frames;
    progress.step(reader.fraction_read());
    if (reader.is_picture()) break;  // What follows it in its file is a preview or a depth map.
  }
  corrector.finish();
  return frames;
}

std::string as_text(const devignette_calibration& result, int64_t frames) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(2);
  text << "Corner loss      " << std::max(result.corner_loss, 0.0) << " stops\n";
  text << std::setprecision(3) << "Optical centre   " << result.center_x << ", " << result.center_y
       << " of the width and height\n";
  text << std::setprecision(1) << "Even to          " << 100 * result.uneven_after << " %, from "
       << 100 * result.uneven_before << " %\n";
  text << "Frames averaged  " << result.frames << " of " << frames << '\n';
  return text.str();
}

void check_destination(const FlatRequest& request) {
  if (request.profile.empty()) throw UsageError("-o needs the name of a file");
  if (request.add && request.aperture == 0) {
    throw UsageError("--add needs --aperture, the f-number at which this was filmed");
  }
  if (request.add && request.profile == "-") throw UsageError("--add needs a file as -o, not -");
  std::error_code absent;
  if (request.aperture > 0 && !request.add && !request.replace && request.profile != "-" &&
      std::filesystem::is_regular_file(request.profile, absent)) {
    throw Failure(request.profile +
                  ": already exists; give --add to add to it, or -y to replace it");
  }
}

struct FlatProfile {
  std::string text;
  bool replaced = false;  ///< The file had a setting at this aperture.
};

FlatProfile profile_of(const FlatRequest& request, const std::string& measurement) {
  if (request.aperture == 0) return {measurement};
  FlatProfile profile;
  const auto take = [](void* result, const char* text, int replaced) {
    *static_cast<FlatProfile*>(result) = {text, replaced != 0};
  };
  call(devignette_add_aperture, request.add ? request.profile.c_str() : nullptr,
       measurement.c_str(), request.aperture, take, &profile);
  return profile;
}

std::string usage_of(const FlatRequest& request, const FlatProfile& profile) {
  std::ostringstream text;
  if (request.aperture > 0) {
    text << "Aperture         f/" << request.aperture
         << (profile.replaced ? ", which replaces the earlier measurement there\n" : "\n");
  }
  text << "To use it        devignette apply IN OUT --profile " << request.profile;
  if (request.add) text << " --aperture " << request.aperture;
  return text.str() + '\n';
}

}  // namespace

void calibrate_flat(const FlatRequest& request) {
  check_destination(request);
  Corrector corrector(request.filter, 1);
  corrector.set("model", "none");
  // A median is for a camera and lamps that stay put, so it keeps uneven light too.
  const bool gridded = request.grid || request.grid_size > 0 || request.median;
  const unsigned flags = (gridded ? DEVIGNETTE_CALIBRATE_GRID : 0) |
                         (request.median ? DEVIGNETTE_CALIBRATE_MEDIAN : 0);
  call(devignette_calibrate_grid, corrector.filter(), 0.0, flags, request.grid_size);
  Reader reader(request.input, request.threads);
  std::optional<OutputFile> output;
  if (request.profile != "-")
    output.emplace(request.profile, request.input, request.replace || request.add);

  const int64_t frames = show_all(reader, corrector);
  devignette_calibration result{};
  devignette_get_calibration(corrector.filter(), &result);
  if (result.state != DEVIGNETTE_CALIBRATION_DONE) {
    const std::string cause = result.message;
    const bool may_move =
        !request.median && frames > 1 && cause.find("objects") != std::string::npos;
    throw Failure(reader.name() + ": " + cause +
                  (may_move ? ", or give --median if they move" : ""));
  }

  const FlatProfile profile =
      profile_of(request, corrector.profile(devignette_get_calibrated_profile));
  if (output) {
    const bool loses_settings =
        !request.add &&
        devignette_check_replaceable(request.profile.c_str(), 1, nullptr) != DEVIGNETTE_OK;
    output->write(profile.text);
    if (loses_settings) warn(request.profile + ": is replaced whole; --add keeps other apertures");
  }
  print(output ? as_text(result, frames) + usage_of(request, profile) : profile.text);
  std::istringstream notes(corrector.profile(devignette_get_calibration_notes));
  for (std::string line; std::getline(notes, line);) {
    output ? print("Note             " + line + '\n') : warn(line);
  }
  const bool limited = result.max_gain > devignette_get_number(corrector.filter(), "max_gain");
  if (!gridded && !limited && result.uneven_after > kVisiblyUneven) {
    warn(
        "part of the shading is not radial, and stays; --grid removes it too, and a frame with two "
        "lenses needs --lenses");
  }
  if (limited) {
    warn(
        "the corners need more gain than max_gain allows; to even them out fully, use the "
        "profile with --max-gain " +
        std::to_string(static_cast<int>(result.max_gain)));
  }
}

}  // namespace app::cli
