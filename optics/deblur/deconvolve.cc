// Overlapping tiles, each with the PSF of its middle, are deconvolved and faded into each other.
//
// A tile minimises weighted squared error plus total variation, by ADMM, with the light beyond its
// border as an unknown: Almeida and Figueiredo, "Deconvolving Images with Unknown Boundaries Using
// the Alternating Direction Method of Multipliers", 2013. A plain inverse filter would ring from
// the border and around every edge, since the spectrum of a defocused point has zeros.

#include "optics/deblur/deconvolve.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "optics/picture.h"

namespace optics {
namespace {

/// Along the longer side: somewhat finer than the grid that measured the PSFs.
constexpr int kTilesAcross = 16;

/// Linear light. Photon noise grows with the root of the light, above a floor as of this much.
constexpr float kNoiseFloorLight = 0.03F;
constexpr float kMidGrey = 0.18F;

/// Linear light at mid grey. Rounding, compression and the PSF's own error amount to this much,
/// however clean the picture looks.
constexpr double kLeastNoise = 0.003;

/// The usual step in light between neighbouring pixels of a sharp photograph.
constexpr double kUsualGradient = 0.055;

// ADMM's pace, which has no bearing on where it ends: the penalty on the data, the gradient that a
// step shrinks by, and the over-relaxation.
constexpr float kDataPenalty = 0.3F;
constexpr float kShrinkage = 0.05F;
constexpr float kRelaxation = 1.7F;

/// For brightness and the two colour differences, which hold little detail.
constexpr std::array kIterations{20, 8, 8};

/// Orthonormal, so that noise stays white and is the same in each.
const cv::Matx33f kToOpponent(0.57735F, 0.57735F, 0.57735F,  //
                              0.70711F, 0, -0.70711F,        //
                              0.40825F, -0.81650F, 0.40825F);

cv::Mat1f spectrum_of(const cv::Mat1f& plane) {
  cv::Mat1f spectrum;
  cv::dft(plane, spectrum);
  return spectrum;
}

/// `kernel` with its middle at the origin of a plane that wraps around.
cv::Mat1f wrapped(const cv::Mat1f& kernel, cv::Size size) {
  cv::Mat1f plane(size, 0);
  for (int y = 0; y < kernel.rows; ++y) {
    for (int x = 0; x < kernel.cols; ++x) {
      plane((y - kernel.rows / 2 + size.height) % size.height,
            (x - kernel.cols / 2 + size.width) % size.width) += kernel(y, x);
    }
  }
  return plane;
}

/// Deconvolves the planes of one tile.
class TileSolver {
 public:
  /// `weights` is 0 where nothing was seen.
  TileSolver(const cv::Mat1f& psf, cv::Mat1f weights, double restraint)
      : weights_(std::move(weights)), psf_(spectrum_of(wrapped(psf, weights_.size()))) {
    const double balance = restraint / kShrinkage / kDataPenalty;
    const cv::Mat1f laplacian = (cv::Mat1f(3, 3) << 0, -1, 0, -1, 4, -1, 0, -1, 0);
    cv::Mat1f normal;
    cv::mulSpectrums(psf_, psf_, normal, 0, true);
    normal += balance * spectrum_of(wrapped(laplacian, weights_.size()));
    const cv::Mat1f unit = spectrum_of(wrapped(cv::Mat1f(1, 1, 1), weights_.size()));
    cv::Mat1f inverse;
    cv::divSpectrums(unit, normal, inverse, 0);
    cv::mulSpectrums(inverse, psf_, from_data_, 0, true);
    from_edges_ = inverse * balance;
  }

  /// Where `at_least` is 1, the true light may be more than was `seen`.
  cv::Mat1f solve(const cv::Mat1f& seen, const cv::Mat1f& at_least, int iterations) const {
    constexpr int kInverse = cv::DFT_INVERSE | cv::DFT_SCALE | cv::DFT_REAL_OUTPUT;
    const cv::Size size = seen.size();
    cv::Mat1f sharp = seen.clone();
    cv::Mat1f spectrum = spectrum_of(sharp);
    Split data(size);
    std::array<Split, 2> edges{Split(size), Split(size)};
    cv::Mat1f work(size);
    for (int i = 0; i < iterations; ++i) {
      const float relaxation = i == 0 ? 1 : kRelaxation;
      cv::mulSpectrums(spectrum, psf_, work, 0);
      cv::dft(work, work, kInverse);
      fit_data(seen, at_least, relaxation, data, work);
      cv::dft(work, work);
      cv::mulSpectrums(work, from_data_, spectrum, 0);

      shrink_edges(sharp, relaxation, edges, work);
      cv::dft(work, work);
      cv::mulSpectrums(work, from_edges_, work, 0);
      spectrum += work;
      cv::dft(spectrum, sharp, kInverse);
    }
    return sharp;
  }

 private:
  /// One of ADMM's auxiliary variables, and its scaled multiplier.
  struct Split {
    explicit Split(cv::Size size) : value(size, 0), multiplier(size, 0) {}

    cv::Mat1f value;
    cv::Mat1f multiplier;
  };

  /// `blurred` comes as the estimate's blur, and leaves as what that should be next.
  void fit_data(const cv::Mat1f& seen, const cv::Mat1f& at_least, float relaxation, Split& data,
                cv::Mat1f& blurred) const {
    const int width = seen.cols;
    for (int y = 0; y < seen.rows; ++y) {
      const float* observed = seen[y];
      const float* weights = weights_[y];
      const float* bound = at_least[y];
      float* value = data.value[y];
      float* multiplier = data.multiplier[y];
      float* out = blurred[y];
#pragma omp simd
      for (int x = 0; x < width; ++x) {
        const float wanted = value[x] + relaxation * (out[x] - value[x]) + multiplier[x];
        const float weight = weights[x] * (1 - (wanted > observed[x] ? 1.0F : 0.0F) * bound[x]);
        value[x] = (weight * observed[x] + kDataPenalty * wanted) / (weight + kDataPenalty);
        multiplier[x] = wanted - value[x];
        out[x] = value[x] - multiplier[x];
      }
    }
  }

  /// `pull` receives minus the divergence of what the gradient should be next.
  static void shrink_edges(const cv::Mat1f& sharp, float relaxation, std::array<Split, 2>& edges,
                           cv::Mat1f& pull) {
    const int width = sharp.cols;
    std::vector<float> right(width);
    std::vector<float> flow(width + 1);  // From each pixel's left neighbour, which wraps around.
    pull = 0;
    for (int y = 0; y < sharp.rows; ++y) {
      const int next_y = (y + 1) % sharp.rows;
      const float* row = sharp[y];
      const float* below = sharp[next_y];
      float* across = edges[0].value[y];
      float* down = edges[1].value[y];
      float* across_rest = edges[0].multiplier[y];
      float* down_rest = edges[1].multiplier[y];
      float* out = pull[y];
      float* out_below = pull[next_y];
      std::rotate_copy(row, row + 1, row + width, right.begin());
#pragma omp simd
      for (int x = 0; x < width; ++x) {
        const float dx = across[x] + relaxation * (right[x] - row[x] - across[x]) + across_rest[x];
        const float dy = down[x] + relaxation * (below[x] - row[x] - down[x]) + down_rest[x];
        const float length = std::sqrt(dx * dx + dy * dy);
        const float kept = 1 - kShrinkage / (length > kShrinkage ? length : kShrinkage);
        across[x] = kept * dx;
        down[x] = kept * dy;
        across_rest[x] = dx - across[x];
        down_rest[x] = dy - down[x];
        const float reflected = 2 * kept - 1;
        flow[x + 1] = reflected * dx;
        out[x] -= reflected * (dx + dy);
        out_below[x] += reflected * dy;
      }
      flow[0] = flow[width];
      for (int x = 0; x < width; ++x) out[x] += flow[x];
    }
  }

  cv::Mat1f weights_;
  cv::Mat1f psf_;  ///< This and the rest are spectra.
  cv::Mat1f from_data_;
  cv::Mat1f from_edges_;
};

/// The inverse of the noise's variance, as 1 at mid grey.
cv::Mat1f weights_for(const cv::Mat1f& grey) {
  return (kMidGrey + kNoiseFloorLight) / (grey + kNoiseFloorLight);
}

/// In each channel. Under a square root, photon noise is the same at every level.
double noise_at_mid_grey(const cv::Mat3f& light) {
  cv::Mat1f root;
  cv::transform(light, root, cv::Matx14f(1, 1, 1, 3 * kNoiseFloorLight));
  cv::sqrt(root, root);
  return 2 * std::sqrt(kMidGrey + kNoiseFloorLight) * noise_in(root);
}

/// The sharp light in `wanted`.
cv::Mat3f restore(const cv::Mat3f& light, const cv::Rect& wanted, const cv::Mat1f& psf,
                  double restraint) {
  // A pixel's light lies within a radius of it, mixed with that of pixels a radius further on.
  const cv::Rect seen = widened(wanted, psf.cols, light.size());
  const cv::Size unseen(cv::getOptimalDFTSize(seen.width + psf.cols + 1) - seen.width,
                        cv::getOptimalDFTSize(seen.height + psf.rows + 1) - seen.height);
  const cv::Point before(unseen.width / 2, unseen.height / 2);
  const auto padded = [&](const cv::Mat& plane, int border) {
    cv::Mat result;
    cv::copyMakeBorder(plane, result, before.y, unseen.height - before.y, before.x,
                       unseen.width - before.x, border);
    return result;
  };

  const TileSolver solver(psf, padded(weights_for(luminance(light(seen))), cv::BORDER_CONSTANT),
                          restraint);
  cv::Mat3f opponent;
  cv::transform(light(seen), opponent, kToOpponent);
  std::vector<cv::Mat> planes;
  cv::split(opponent, planes);
  cv::Mat1f at_least = padded(clipped(light(seen)) & 1, cv::BORDER_CONSTANT);
  for (int c = 0; c < 3; ++c) {
    const cv::Mat1f sharp =
        solver.solve(padded(planes[c], cv::BORDER_REPLICATE), at_least, kIterations[c]);
    planes[c] = sharp(wanted - seen.tl() + before);
    at_least = 0;  // Clipping bounds only the brightness.
  }
  cv::merge(planes, opponent);
  cv::transform(opponent, opponent, kToOpponent.t());
  return opponent;
}

/// A tile's share of the pixel at `position`. It rises about `start` and falls about `end`, over
/// `fade` to either side, so that the shares of neighbours sum to 1.
float share_at(int position, int start, int end, int fade, int limit) {
  const auto rise = [&](int edge) {
    const double along = std::clamp((position + 0.5 - edge) / fade, -1.0, 1.0);
    return static_cast<float>(0.5 + 0.5 * std::sin(along * std::numbers::pi / 2));
  };
  return (start == 0 ? 1 : rise(start)) - (end == limit ? 0 : rise(end));
}

}  // namespace

cv::Mat3f deconvolve(const cv::Mat3f& light, const Blur& blur, double smoothing,
                     const std::function<void(double)>& progress) {
  const double noise = std::hypot(noise_at_mid_grey(light), kLeastNoise);
  const double restraint = smoothing * noise * noise / kUsualGradient;

  const int step = std::max(std::max(light.cols, light.rows) / kTilesAcross, 2 * blur.radius + 2);
  const int fade = std::max(step / 6, 1);
  const int columns = std::max(cvRound(static_cast<double>(light.cols) / step), 1);
  const int rows = std::max(cvRound(static_cast<double>(light.rows) / step), 1);
  const auto cell_at = [&](int column, int row) {
    return cv::Rect(cv::Point(column * light.cols / columns, row * light.rows / rows),
                    cv::Point((column + 1) * light.cols / columns, (row + 1) * light.rows / rows));
  };

  cv::Mat3f result(light.size(), cv::Vec3f());
  std::vector<cv::Mat3f> tiles(columns);
  for (int row = 0; row < rows; ++row) {
    cv::parallel_for_(cv::Range(0, columns), [&](const cv::Range& range) {
      for (int column = range.start; column < range.end; ++column) {
        const cv::Rect cell = cell_at(column, row);
        const cv::Point2f middle = cv::Point2f(cell.tl() + cell.br() - cv::Point(1, 1)) / 2;
        tiles[column] =
            restore(light, widened(cell, fade, light.size()), blur.psf_at(middle), restraint);
      }
    });
    for (int column = 0; column < columns; ++column) {
      const cv::Rect cell = cell_at(column, row);
      const cv::Rect box = widened(cell, fade, light.size());
      for (int y = box.y; y < box.br().y; ++y) {
        const float down = share_at(y, cell.y, cell.br().y, fade, light.rows);
        for (int x = box.x; x < box.br().x; ++x) {
          result(y, x) += tiles[column](y - box.y, x - box.x) *
                          (down * share_at(x, cell.x, cell.br().x, fade, light.cols));
        }
      }
    }
    progress((row + 1.0) / rows);
  }
  return result;
}

}  // namespace optics
