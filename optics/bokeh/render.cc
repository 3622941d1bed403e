// Light adds, so a weighted sum of exposures is the exposure through that sum of their masks.

#include <algorithm>
#include <iomanip>

#include "app/failure.h"
#include "core/error.h"
#include "optics/bokeh/masks.h"
#include "optics/commands.h"
#include "optics/picture.h"

namespace optics {
namespace {

/// An RMS error at which a letter stops being legible.
constexpr double kMostError = 0.4;

/// A share of the pixels: more than a few lamps in focus.
constexpr double kMostClipped = 0.01;

/// The index of each pixel's shape.
cv::Mat1i painted_choice(const RenderRequest& request, const Picture& first) {
  if (request.paint.empty()) return {first.light().size(), 0};
  const Picture paint(request.paint, dv::Transfer::kLinear);
  paint.require_size_of(first, "paint on a canvas of the exposures' size");
  cv::Mat1i choice;
  paint.levels().convertTo(choice, CV_32S, static_cast<double>(request.shapes.size() - 1));
  return choice;
}

cv::Mat1f weights_for(const RenderRequest& request, const cv::Mat1f& masks) {
  const cv::Mat1f shapes = read_shapes(request.shapes);
  cv::Mat1f weights = weights_of(shapes, masks);
  for (int i = 0; i < shapes.rows; ++i) {
    const double passed = cv::mean(weights.row(i) * masks)[0];
    const double error = error_of(shapes.row(i), masks);
    if (passed * kShapeSide * kShapeSide < 1) {
      throw app::Failure(request.shapes[i] + ": no mask is open there; make a basis that holds it");
    }
    if (error > kMostError) {
      app::warn(dv::join(request.shapes[i], ": the masks miss it by ", cvRound(100 * error),
                         " %; make a basis that holds it, or a larger one"));
    }
    if (!request.true_light) weights.row(i) *= most_light(masks) / passed;
  }
  return weights;
}

}  // namespace

void render_bokeh(const RenderRequest& request) {
  if (request.paint.empty() != (request.shapes.size() == 1)) {
    throw app::UsageError("--paint chooses among several --shape; give both, or one shape alone");
  }
  const cv::Mat1f masks = read_masks(request.basis);
  if (std::ssize(request.exposures) != masks.rows) {
    throw app::Failure(dv::join(request.basis, ": needs ", masks.rows, " exposures, not ",
                                request.exposures.size(), "; give one for each mask in its ",
                                kExposureList, ", in that order"));
  }
  std::vector<std::string> inputs = request.exposures;
  inputs.insert(inputs.end(), request.shapes.begin(), request.shapes.end());
  inputs.push_back(request.paint);
  PictureFile output(request.output, among(inputs, request.output), request.replace);
  const cv::Mat1f weights = weights_for(request, masks);

  const Picture first(request.exposures.front(), request.transfer);
  const cv::Mat1i choice = painted_choice(request, first);
  cv::Mat3f sum(choice.size(), cv::Vec3f());
  app::Progress progress("exposure");
  const auto add = [&](const Picture& exposure, int index) {
    exposure.require_size_of(first, "take all exposures alike, and do not crop them");
    const cv::Mat3f& light = exposure.light();
    if (cv::countNonZero(clipped(light)) > kMostClipped * light.total()) {
      app::warn(exposure.name() + ": is clipped, which spoils the shapes there; expose all less");
    }
    for (int y = 0; y < sum.rows; ++y) {
      for (int x = 0; x < sum.cols; ++x) sum(y, x) += light(y, x) * weights(choice(y, x), index);
    }
    progress.step((index + 1.0) / masks.rows);
  };
  add(first, 0);
  for (int i = 1; i < masks.rows; ++i) add(Picture(request.exposures[i], request.transfer), i);
  first.write(sum, output);
}

}  // namespace optics
