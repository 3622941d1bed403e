// From photographs of the grid to a profile.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>

#include "app/failure.h"
#include "core/error.h"
#include "core/file/text_file.h"
#include "core/offline/point_profile.h"
#include "optics/calibrate/blobs.h"
#include "optics/calibrate/report.h"
#include "optics/commands.h"
#include "optics/psf/psf_file.h"

namespace optics {
namespace {

/// An RMS share of the light. Noise and a tilted screen leave less than this.
constexpr double kMostScatter = 0.05;

/// Samples from a stored PSF's middle to its edge. It keeps a shot under a megabyte.
constexpr int kLargestRadius = 32;

double value_for(const std::vector<double>& given, size_t shot, double otherwise) {
  return given.empty() ? otherwise : given[std::min(shot, given.size() - 1)];
}

void check_count(const char* flag, const std::vector<double>& given, size_t shots) {
  if (given.size() <= 1 || given.size() == shots) return;
  throw app::UsageError(dv::join(flag, " has ", given.size(), " values for ", shots,
                                 " photographs; give one for each, or one for all"));
}

void fit_light(const std::vector<Blob>& blobs, cv::Size size, Measurement& result) {
  std::vector<dv::PointLight> points;
  points.reserve(blobs.size());
  for (const Blob& blob : blobs) points.push_back({blob.centre.x, blob.centre.y, blob.light});
  result.fit = dv::fit_points(points, size.width, size.height);
  if (!result.fit.reaches_corner) {
    app::warn(result.name + ": no point is near a corner, so the corners are a guess; go closer");
  }
  if (result.fit.scatter > kMostScatter) {
    app::warn(result.name + ": the points are uneven; face the screen squarely, and expose for " +
              "longer than it flickers");
  }
}

void keep_psfs(const std::vector<Blob>& blobs, PsfShot& shot) {
  double reach = 1;
  for (const Blob& blob : blobs) {
    const cv::Point2d before = blob.centre - cv::Point2d(blob.box.tl());
    reach = std::max(
        {reach, before.x, before.y, blob.box.width - 1 - before.x, blob.box.height - 1 - before.y});
  }
  shot.pitch = std::max(reach / kLargestRadius, 1.0);
  const int radius = cvRound(reach / shot.pitch);
  for (const Blob& blob : blobs) {
    shot.places.emplace_back(blob.centre);
    shot.psfs.push_back(
        resampled(blob.patch, blob.centre - cv::Point2d(blob.box.tl()), 1 / shot.pitch, radius));
  }
}

Measurement measure(const PointsRequest& request, size_t index) {
  const Picture picture(request.inputs[index], request.transfer);
  const std::vector<Blob> blobs = find_blobs(picture, request.grid);
  Measurement result;
  result.name = picture.name();
  result.preview = preview_of(luminance(picture.light()));
  for (const Blob& blob : blobs) result.boxes.push_back(blob.box);
  result.blur.picture = picture.light().size();
  result.blur.shooting = {
      value_for(request.apertures, index, picture.exif().aperture()),
      value_for(request.focus_distances, index, picture.exif().focus_distance()),
      value_for(request.distances, index, 0)};
  fit_light(blobs, result.blur.picture, result);
  keep_psfs(blobs, result.blur);
  return result;
}

/// Throws unless the two are distinct settings of one camera.
void check_pair(const Measurement& earlier, const Measurement& later) {
  const Shooting& a = earlier.blur.shooting;
  const Shooting& b = later.blur.shooting;
  const auto fail = [&](const char* fault) {
    throw app::Failure(earlier.name + " and " + later.name + ": " + fault);
  };
  if (earlier.blur.picture != later.blur.picture) {
    fail("differ in size; take all photographs with one camera, in one mode");
  }
  if ((a.aperture > 0) != (b.aperture > 0)) fail("one has no aperture; give --aperture for each");
  if ((a.focus_distance > 0) != (b.focus_distance > 0)) {
    fail("one has no focus distance; give --focus-distance for each");
  }
  if (a.aperture == b.aperture && a.focus_distance == b.focus_distance) {
    fail("no setting tells them apart; give --aperture or --focus-distance for each, as in 2,4");
  }
}

std::string summary_of(const Measurement& measurement) {
  const Shooting& shooting = measurement.blur.shooting;
  std::string text = measurement.name + ": ";
  if (shooting.aperture > 0) text += dv::join("f/", shooting.aperture, ", ");
  if (shooting.focus_distance > 0) text += dv::join("focus ", shooting.focus_distance, " m, ");
  return dv::join(text, measurement.fit.samples.size(), " points, corner loss ", std::fixed,
                  std::setprecision(2), std::max(measurement.fit.falloff.corner_loss(), 0.0),
                  " stops, scatter ", std::setprecision(1), 100 * measurement.fit.scatter, " %\n");
}

std::string profile_of(const std::vector<Measurement>& measurements) {
  std::vector<dv::PointShot> shots;
  std::vector<PsfShot> blurs;
  for (const Measurement& measurement : measurements) {
    const PsfShot& blur = blurs.emplace_back(measurement.blur);
    shots.push_back({blur.shooting.aperture, blur.shooting.focus_distance,
                     blur.picture.aspectRatio(), measurement.fit.falloff});
  }
  return dv::format_point_profile(shots, format_psfs(blurs));
}

}  // namespace

void calibrate_points(const PointsRequest& request) {
  check_count("--aperture", request.apertures, request.inputs.size());
  check_count("--focus-distance", request.focus_distances, request.inputs.size());
  check_count("--distance", request.distances, request.inputs.size());
  if (request.profile.empty()) throw app::UsageError("-o needs the name of a file");
  const bool reports = !request.report.empty();
  const auto format = reports ? app::plot_format(request.report) : app::PlotFormat::kPng;
  if (reports && dv::same_file(request.report, request.profile)) {
    throw app::UsageError(request.report + ": is the profile; choose another name for the report");
  }
  std::optional<app::OutputFile> profile;
  std::optional<app::OutputFile> report;
  if (request.profile != "-") {
    profile.emplace(request.profile, among(request.inputs, request.profile), request.replace);
  }
  if (reports)
    report.emplace(request.report, among(request.inputs, request.report), request.replace);

  std::vector<Measurement> measurements;
  std::string summary;
  for (size_t index = 0; index < request.inputs.size(); ++index) {
    Measurement measurement = measure(request, index);
    for (const Measurement& earlier : measurements) check_pair(earlier, measurement);
    summary += summary_of(measurement);
    measurements.push_back(std::move(measurement));
  }

  const std::string text = profile_of(measurements);
  if (text.size() > dv::kLargestText) {
    throw app::Failure(request.profile + ": would be too large to load; use fewer photographs");
  }
  if (profile) profile->write(text);
  if (report) report->write(draw_report(measurements, format));
  app::print(profile ? summary : text);
}

}  // namespace optics
