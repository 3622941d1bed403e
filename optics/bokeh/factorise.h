// Masks, from 0 to 1, whose weighted sums come near to a set of shapes. Both have one to a row.
#pragma once

#include <opencv2/core.hpp>

namespace optics {

/// Up to `count` principal components, then the offset, then the open square. Those that would add
/// nothing are left out.
cv::Mat1f pca_masks(const cv::Mat1f& shapes, int count);

/// Up to `count` parts, by non-negative matrix factorisation. It gives the same on every run.
cv::Mat1f nmf_masks(const cv::Mat1f& shapes, int count);

}  // namespace optics
