#include "optics/psf/psf_field.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

#include "app/failure.h"

namespace optics {
namespace {

/// A triangle's height over its longest side. Half a square cell has 0.5.
constexpr double kThinnest = 0.1;

/// Pixels: the standard deviation of a pixel's own square.
constexpr double kPixelSpread = 0.29;

using Corners = std::array<cv::Point2f, 3>;

/// The barycentric weights of the triangle's point that is nearest to `place`.
cv::Vec3d nearest_weights(const Corners& corners, cv::Point2f place) {
  const double area = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
  cv::Vec3d weights;
  for (int i = 0; i < 3; ++i) {
    weights[i] = (corners[(i + 1) % 3] - place).cross(corners[(i + 2) % 3] - place) / area;
  }
  if (std::min({weights[0], weights[1], weights[2]}) >= 0) return weights;

  double least = HUGE_VAL;
  for (int i = 0; i < 3; ++i) {
    const cv::Point2f side = corners[(i + 1) % 3] - corners[i];
    const double along = std::clamp((place - corners[i]).ddot(side) / side.ddot(side), 0.0, 1.0);
    if (const double distance = cv::norm(corners[i] + side * along - place); distance < least) {
      least = distance;
      weights = {};
      weights[i] = 1 - along;
      weights[(i + 1) % 3] = along;
    }
  }
  return weights;
}

}  // namespace

cv::Mat1f resampled(const cv::Mat1f& patch, cv::Point2d centre, double factor, int radius) {
  cv::Mat1f source = patch.clone();
  if (std::abs(factor) < 1) {
    // Each new pixel gathers light over several old ones.
    const double spread = kPixelSpread * std::sqrt(1 / (factor * factor) - 1);
    cv::GaussianBlur(source, source, {}, spread, spread, cv::BORDER_CONSTANT);
  }
  const cv::Matx23d to_source(1 / factor, 0, centre.x - radius / factor,  //
                              0, 1 / factor, centre.y - radius / factor);
  cv::Mat1f psf;
  cv::warpAffine(source, psf, to_source, {2 * radius + 1, 2 * radius + 1},
                 cv::INTER_LANCZOS4 | cv::WARP_INVERSE_MAP);
  psf = cv::max(psf, 0);
  if (cv::countNonZero(psf) == 0) psf(radius, radius) = 1;  // A ring that has shrunk to a point.
  return psf / cv::sum(psf)[0];
}

std::vector<Triangle> triangulate(const std::vector<cv::Point2f>& places, cv::Size picture) {
  cv::Subdiv2D delaunay(cv::Rect(0, 0, picture.width + 1, picture.height + 1));
  delaunay.insert(places);
  std::vector<cv::Vec6f> found;
  delaunay.getTriangleList(found);

  std::vector<Triangle> triangles;
  for (const cv::Vec6f& v : found) {
    const Corners corners{{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}}};
    Triangle triangle{};
    double longest = 0;
    for (int i = 0; i < 3; ++i) {
      triangle[i] = static_cast<int>(std::ranges::find(places, corners[i]) - places.begin());
      longest = std::max(longest, cv::norm(corners[i] - corners[(i + 1) % 3]));
    }
    const double height =
        std::abs((corners[1] - corners[0]).cross(corners[2] - corners[0])) / longest;
    if (std::ranges::max(triangle) < std::ssize(places) && height > kThinnest * longest) {
      triangles.push_back(triangle);
    }
  }
  return triangles;
}

PsfField::PsfField(PsfShot shot, double zoom, double scale)
    : shot_(std::move(shot)),
      triangles_(triangulate(shot_.places, shot_.picture)),
      zoom_(zoom),
      factor_(shot_.pitch * zoom * scale),
      radius_(cvCeil(std::abs(factor_) * (shot_.psfs.front().cols - 1) / 2)) {
  if (triangles_.empty()) {
    throw app::Failure("the profile's points lie on one line; calibrate again, facing the screen");
  }
}

cv::Mat1f PsfField::at(cv::Point2f place) const {
  const cv::Point2f half(0.5F, 0.5F);
  place = (place + half) / zoom_ - half;
  double least = HUGE_VAL;
  Triangle nearest{};
  cv::Vec3d weights;
  for (const Triangle& triangle : triangles_) {
    const Corners corners{shot_.places[triangle[0]], shot_.places[triangle[1]],
                          shot_.places[triangle[2]]};
    const cv::Vec3d w = nearest_weights(corners, place);
    const double distance =
        cv::norm(corners[0] * w[0] + corners[1] * w[1] + corners[2] * w[2] - place);
    if (distance >= least) continue;
    least = distance;
    nearest = triangle;
    weights = w;
  }
  cv::Mat1f blend(shot_.psfs.front().size(), 0);
  for (int i = 0; i < 3; ++i) cv::scaleAdd(shot_.psfs[nearest[i]], weights[i], blend, blend);
  return scaled(blend);
}

cv::Mat1f PsfField::mean() const {
  cv::Mat1f sum(shot_.psfs.front().size(), 0);
  for (const cv::Mat1f& psf : shot_.psfs) sum += psf;
  return scaled(sum);
}

cv::Mat1f PsfField::scaled(const cv::Mat1f& psf) const {
  const double middle = (psf.cols - 1) / 2.0;
  return resampled(psf, {middle, middle}, factor_, radius_);
}

}  // namespace optics
