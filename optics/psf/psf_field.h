// Point spread functions (PSFs). Each is a square of odd side that sums to 1, with its centroid in
// the middle. Places are in pixels, whole at pixel centres.
#pragma once

#include <array>
#include <opencv2/core.hpp>
#include <vector>

namespace optics {

/// How a photograph was taken. 0 is unknown.
struct Shooting {
  double aperture = 0;        ///< The f-number.
  double focus_distance = 0;  ///< Metres.
  double distance = 0;        ///< Metres to the subject.
};

/// The PSFs of one photograph of the grid.
struct PsfShot {
  Shooting shooting;
  cv::Size picture;
  double pitch = 1;  ///< Pixels from one sample of a PSF to the next.
  std::vector<cv::Point2f> places;
  std::vector<cv::Mat1f> psfs;  ///< One for each place, all of one size.
};

/// `patch` as a PSF of 2 `radius` + 1 samples, magnified about `centre`. A negative `factor` also
/// turns it over.
cv::Mat1f resampled(const cv::Mat1f& patch, cv::Point2d centre, double factor, int radius);

using Triangle = std::array<int, 3>;

/// Delaunay's, as indices into `places`, without the slivers along a nearly straight border.
std::vector<Triangle> triangulate(const std::vector<cv::Point2f>& places, cv::Size picture);

/// The PSF anywhere in a picture.
class PsfField {
 public:
  /// For a picture `zoom` times the size of the shot's, whose blur is `scale` times as wide again.
  PsfField(PsfShot shot, double zoom, double scale);

  int radius() const { return radius_; }

  /// Outside the triangulation, that of the nearest place within it.
  cv::Mat1f at(cv::Point2f place) const;
  cv::Mat1f mean() const;

 private:
  cv::Mat1f scaled(const cv::Mat1f& psf) const;

  PsfShot shot_;
  std::vector<Triangle> triangles_;
  double zoom_;
  double factor_;
  int radius_;
};

}  // namespace optics
