// Aperture shapes. Each is a square of kShapeSide samples: the share of the light that passes.
// A set of them is a matrix with one to a row.
#pragma once

#include <filesystem>
#include <opencv2/core.hpp>
#include <string>
#include <vector>

namespace optics {

/// On a mask of 20 mm, about what a printer's halftone resolves.
constexpr int kShapeSide = 128;

/// In a basis's folder. Each line that is no comment names a mask.
constexpr const char* kExposureList = "exposures.txt";

/// Each name is a picture's, or a single character to draw.
cv::Mat1f read_shapes(const std::vector<std::string>& names);

/// The masks of a basis, in the order of their exposures.
cv::Mat1f read_masks(const std::filesystem::path& folder);

/// For each shape, the weights of the masks whose sum is nearest to it.
cv::Mat1f weights_of(const cv::Mat1f& shapes, const cv::Mat1f& masks);

/// What the weights miss, as a share of the shapes' root mean square.
double error_of(const cv::Mat1f& shapes, const cv::Mat1f& masks);

/// The share of the open square's light that the most open of the masks passes.
double most_light(const cv::Mat1f& masks);

/// Such as "mask-01.png" for `index` 0, which sorts in order.
std::string numbered(const char* stem, int index);

/// Makes the folder. Unless `replace`, throws if it holds one of `names`: before any is written.
void prepare_folder(const std::filesystem::path& folder, const std::vector<std::string>& names,
                    bool replace);

}  // namespace optics
