// Exposures through masks, from a sharp picture cut into layers by depth.

#include <cmath>
#include <opencv2/imgproc.hpp>

#include "optics/bokeh/masks.h"
#include "optics/commands.h"
#include "optics/picture.h"

namespace optics {
namespace {

/// From black to white in the depth map. The time follows it.
constexpr int kDepthSteps = 12;

/// A share of the light. It keeps a pixel that no layer reaches from dividing by 0.
constexpr double kLeastCover = 1e-6;

struct Layer {
  int side;       ///< Of the blur, in pixels. Odd.
  bool in_front;  ///< Of the focus, where the blur is upside down.
  cv::Rect box;   ///< All that its blur reaches. The rest is of this size.
  cv::Mat3f light;
  cv::Mat1f visibility;
};

cv::Mat spread(const cv::Mat& light, const cv::Mat1f& mask, const Layer& layer) {
  cv::Mat1f kernel;
  cv::resize(mask, kernel, {layer.side, layer.side}, 0, 0, cv::INTER_AREA);
  kernel /= layer.side * layer.side;
  if (!layer.in_front) cv::flip(kernel, kernel, -1);  // filter2D correlates, which turns it over.
  cv::Mat result;
  cv::filter2D(light, result, -1, kernel, {-1, -1}, 0, cv::BORDER_REFLECT);
  return result;
}

cv::Mat1f as_share(const cv::Mat1b& flags) {
  cv::Mat1f share;
  flags.convertTo(share, CV_32F, 1.0 / UINT8_MAX);
  return share;
}

cv::Mat3f as_colour(const cv::Mat1f& plane) {
  cv::Mat3f colour;
  cv::cvtColor(plane, colour, cv::COLOR_GRAY2RGB);
  return colour;
}

/// A lens sees a little way behind what is nearer, and the picture does not. So the layer carries
/// on there with the mean of its own light nearby. Returns where it then is.
cv::Mat1b continue_behind(const cv::Mat1b& own, const cv::Mat1b& nearer, Layer& layer) {
  const cv::Size window(layer.side, layer.side);
  cv::Mat1f count;
  cv::Mat3f sum;
  cv::boxFilter(as_share(own), count, -1, window, {-1, -1}, false);
  cv::boxFilter(layer.light, sum, -1, window, {-1, -1}, false);
  const cv::Mat1b behind = nearer & (count >= 1);
  cv::Mat3f(sum / as_colour(cv::max(count, 1))).copyTo(layer.light, behind);
  return own | behind;
}

/// What hides what is judged through the open square. Were it judged through each mask, the
/// exposures would not add up as light does.
std::vector<Layer> cut_layers(const cv::Mat3f& light, const cv::Mat1f& depth,
                              const SimulateRequest& request) {
  cv::Mat1i steps;
  depth.convertTo(steps, CV_32S, kDepthSteps, -request.focus * kDepthSteps);
  const cv::Mat1f open(kShapeSide, kShapeSide, 1);
  cv::Mat1f clear(depth.size(), 1);
  cv::Mat1f total(depth.size(), kLeastCover);
  std::vector<Layer> layers;
  for (int step = kDepthSteps; step >= -kDepthSteps; --step) {
    const cv::Mat1b own = steps == step;
    if (cv::countNonZero(own) == 0) continue;
    const int side = static_cast<int>(request.blur * std::abs(step) / kDepthSteps) | 1;
    const cv::Rect box = widened(cv::boundingRect(own), side, depth.size());
    Layer& layer = layers.emplace_back(
        Layer{side, step > 0, box, cv::Mat3f(box.size(), cv::Vec3f()), clear(box).clone()});
    light(box).copyTo(layer.light, own(box));
    const cv::Mat1f solid = as_share(continue_behind(own(box), steps(box) > step, layer));
    const cv::Mat1f hidden = spread(solid, open, layer).mul(layer.visibility);
    total(box) += hidden;
    clear(box) -= hidden;
  }
  // Where the layers leave a gap, they share it.
  for (Layer& layer : layers) cv::divide(layer.visibility, total(layer.box), layer.visibility);
  return layers;
}

cv::Mat3f expose(const std::vector<Layer>& layers, cv::Size size, const cv::Mat1f& mask) {
  cv::Mat3f exposure(size, cv::Vec3f());
  for (const Layer& layer : layers) {
    cv::accumulateProduct(spread(layer.light, mask, layer), as_colour(layer.visibility),
                          exposure(layer.box));
  }
  return exposure;
}

}  // namespace

void simulate_bokeh(const SimulateRequest& request) {
  const cv::Mat1f masks = read_masks(request.basis);
  const Picture picture(request.input, request.transfer);
  const Picture depth(request.depth, dv::Transfer::kLinear);
  depth.require_size_of(picture, "scale the depth map to the picture");
  std::vector<std::string> names(masks.rows);
  for (int i = 0; i < masks.rows; ++i) names[i] = numbered("exposure", i);
  const std::filesystem::path folder = request.folder;
  prepare_folder(folder, names, request.replace);

  cv::Mat3f light = picture.light() / most_light(masks);
  cv::Mat3f(light * std::exp2(request.boost)).copyTo(light, clipped(picture.light()));
  const std::vector<Layer> layers = cut_layers(light, depth.levels(), request);
  app::Progress progress("exposure");
  for (int i = 0; i < masks.rows; ++i) {
    const std::string path = folder / names[i];
    PictureFile output(path, among({request.input, request.depth}, path), request.replace);
    picture.write(expose(layers, light.size(), masks.row(i).reshape(1, kShapeSide)), output,
                  Picture::Depth::kSixteenBits);
    progress.step((i + 1.0) / masks.rows);
  }
}

}  // namespace optics
