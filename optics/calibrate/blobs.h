#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "optics/commands.h"
#include "optics/picture.h"

namespace optics {

/// What the lens has made of one point of the grid.
struct Blob {
  cv::Rect box;
  cv::Mat1f patch;     ///< The light in `box`, without the background and the neighbours.
  cv::Point2d centre;  ///< The centroid, in the picture's pixels.
  double light;        ///< The sum of `patch`.
};

/// One for each point, from the top. Otherwise throws a Failure that says what to change.
std::vector<Blob> find_blobs(const Picture& picture, const PointGrid& grid);

}  // namespace optics
