#include "optics/bokeh/factorise.h"

#include <algorithm>

namespace optics {
namespace {

/// A variation smaller than this share of the largest is rounding.
constexpr double kNegligible = 1e-3;

/// The error of 26 letters has settled to three digits by then.
constexpr int kNmfRounds = 150;
constexpr uint64_t kNmfSeed = 2008;

/// Keeps a part that has died out able to return.
constexpr float kLeastFactor = 1e-9F;

void add_stretched(const cv::Mat1f& row, cv::Mat1f& masks) {
  cv::Mat1f mask;
  cv::normalize(row, mask, 0, 1, cv::NORM_MINMAX);
  masks.push_back(mask);
}

/// Improves each row of `factor` in turn, for `target` = `other`ᵀ `factor`: hierarchical
/// alternating least squares (Cichocki and Phan, 2009).
void improve(const cv::Mat1f& target, const cv::Mat1f& other, cv::Mat1f& factor) {
  const cv::Mat1f gram = other * other.t();
  const cv::Mat1f projected = other * target;
  for (int k = 0; k < factor.rows; ++k) {
    cv::Mat1f step = projected.row(k);
    for (int j = 0; j < factor.rows; ++j) cv::scaleAdd(factor.row(j), -gram(k, j), step, step);
    cv::Mat row = factor.row(k);
    cv::scaleAdd(step, 1 / gram(k, k), row, row);
    cv::max(row, kLeastFactor, row);
  }
}

}  // namespace

cv::Mat1f pca_masks(const cv::Mat1f& shapes, int count) {
  const cv::PCA pca(shapes, cv::noArray(), cv::PCA::DATA_AS_ROW, count);
  const double least = kNegligible * cv::norm(pca.mean);
  cv::Mat1f masks;
  cv::Mat1f offset = pca.mean.clone();
  for (int k = 0; k < pca.eigenvectors.rows; ++k) {
    if (pca.eigenvalues.at<float>(k) < least * least) break;
    const cv::Mat1f component = pca.eigenvectors.row(k);
    add_stretched(component, masks);
    offset -= component * component.dot(pca.mean);
  }
  if (cv::norm(offset - cv::mean(offset)[0]) > least) add_stretched(offset, masks);
  masks.push_back(cv::Mat1f(1, shapes.cols, 1));
  return masks;
}

cv::Mat1f nmf_masks(const cv::Mat1f& shapes, int count) {
  if (count == shapes.rows) return shapes.clone();

  cv::Mat1f amounts(count, shapes.rows);
  cv::RNG(kNmfSeed).fill(amounts, cv::RNG::UNIFORM, 0, 1);
  // Parts that start as mixtures of the shapes are dark wherever all of those are.
  cv::Mat1f parts = amounts * shapes / (count * shapes.rows);
  const cv::Mat1f transposed = shapes.t();
  for (int round = 0; round < kNmfRounds; ++round) {
    improve(shapes, amounts, parts);
    improve(transposed, parts, amounts);
  }
  cv::Mat1f masks;
  for (int k = 0; k < count; ++k) {
    const double peak = cv::norm(parts.row(k), cv::NORM_INF);
    if (peak > kLeastFactor) masks.push_back(cv::Mat1f(parts.row(k) / peak));
  }
  return masks;
}

}  // namespace optics
