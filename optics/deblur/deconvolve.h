#pragma once

#include <functional>
#include <opencv2/core.hpp>

namespace optics {

struct Blur {
  std::function<cv::Mat1f(cv::Point2f)> psf_at;  ///< Called from several threads at once.
  int radius;                                    ///< Of every PSF.
};

/// The light before `blur`. `smoothing` scales the restraint that the picture's noise calls for.
/// `progress` hears, on this thread, the share that is done.
cv::Mat3f deconvolve(const cv::Mat3f& light, const Blur& blur, double smoothing,
                     const std::function<void(double)>& progress);

}  // namespace optics
