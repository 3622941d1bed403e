#pragma once

#include <opencv2/core.hpp>
#include <string>
#include <vector>

#include "app/plot/chart.h"
#include "core/offline/point_profile.h"
#include "optics/psf/psf_field.h"

namespace optics {

/// What one photograph of the grid has shown.
struct Measurement {
  std::string name;
  cv::Mat1f preview;  ///< From preview_of.
  std::vector<cv::Rect> boxes;
  PsfShot blur;
  dv::PointFit fit;
};

/// All that the report needs of a photograph.
cv::Mat1f preview_of(const cv::Mat1f& light);

/// The bytes of a picture with a row for each: the blobs and their triangles, beside the fit.
std::string draw_report(const std::vector<Measurement>& measurements, app::PlotFormat format);

}  // namespace optics
