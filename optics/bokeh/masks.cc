#include "optics/bokeh/masks.h"

#include <cairo.h>
#include <glib.h>

#include <algorithm>
#include <iomanip>
#include <memory>
#include <opencv2/imgproc.hpp>
#include <sstream>

#include "app/failure.h"
#include "core/error.h"
#include "core/file/spelling.h"
#include "core/file/text_file.h"
#include "optics/picture.h"

namespace optics {
namespace {

/// Of the square's side: the font size at which a bold W just fits.
constexpr double kFontSize = 0.9;

/// Of the masks' mean energy. It keeps masks that are nearly alike from getting huge and opposite
/// weights, which would multiply the exposures' noise.
constexpr double kRidge = 1e-5;

cv::Mat1f draw_character(const std::string& character) {
  cv::Mat1b ink(kShapeSide, kShapeSide, uint8_t{0});
  const std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface(
      cairo_image_surface_create_for_data(ink.data, CAIRO_FORMAT_A8, ink.cols, ink.rows, ink.cols),
      cairo_surface_destroy);
  const std::unique_ptr<cairo_t, decltype(&cairo_destroy)> pen(cairo_create(surface.get()),
                                                               cairo_destroy);
  cairo_select_font_face(pen.get(), "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
  cairo_set_font_size(pen.get(), kFontSize * kShapeSide);
  cairo_text_extents_t box{};
  cairo_text_extents(pen.get(), character.c_str(), &box);
  cairo_move_to(pen.get(), (kShapeSide - box.width) / 2 - box.x_bearing,
                (kShapeSide - box.height) / 2 - box.y_bearing);
  cairo_show_text(pen.get(), character.c_str());
  cairo_surface_flush(surface.get());
  cv::Mat1f shape;
  ink.convertTo(shape, CV_32F, 1.0 / UINT8_MAX);
  return shape;
}

cv::Mat1f read_square(const std::string& path) {
  cv::Mat1f shape = Picture(path, dv::Transfer::kLinear).levels();
  const cv::Size spare = cv::Size(1, 1) * std::max(shape.cols, shape.rows) - shape.size();
  cv::copyMakeBorder(shape, shape, spare.height / 2, (spare.height + 1) / 2, spare.width / 2,
                     (spare.width + 1) / 2, cv::BORDER_CONSTANT);
  cv::resize(shape, shape, {kShapeSide, kShapeSide}, 0, 0, cv::INTER_AREA);
  return shape;
}

}  // namespace

cv::Mat1f read_shapes(const std::vector<std::string>& names) {
  cv::Mat1f shapes;
  for (const std::string& name : names) {
    const bool character =
        g_utf8_validate(name.c_str(), -1, nullptr) != 0 && g_utf8_strlen(name.c_str(), -1) == 1;
    const cv::Mat1f shape = character ? draw_character(name) : read_square(name);
    if (cv::countNonZero(shape) == 0) {
      throw app::Failure(name + ": lets no light through; draw the shape in white on black");
    }
    shapes.push_back(shape.reshape(1, 1));
  }
  return shapes;
}

cv::Mat1f read_masks(const std::filesystem::path& folder) {
  const std::string list = folder / kExposureList;
  std::istringstream lines(dv::read_text_file(list).value_or(""));
  std::vector<std::string> paths;
  for (std::string line; std::getline(lines, line);) {
    const std::string_view name = dv::trimmed(line);
    if (!name.empty() && !name.starts_with('#')) paths.push_back(folder / name);
  }
  if (paths.empty()) {
    throw app::Failure(list + ": is missing or empty; name a folder from `devignette bokeh basis`");
  }
  return read_shapes(paths);
}

// For PCA's masks, this is the paper's formula with the rounding of the masks allowed for.
cv::Mat1f weights_of(const cv::Mat1f& shapes, const cv::Mat1f& masks) {
  const cv::Mat1d basis = masks;
  cv::Mat1d normal = basis * basis.t();
  normal += cv::Mat1d::eye(normal.size()) * (kRidge * cv::trace(normal)[0] / normal.rows);
  cv::Mat1d weights;
  cv::solve(normal, basis * cv::Mat1d(shapes).t(), weights, cv::DECOMP_SVD);
  return cv::Mat(weights.t());
}

double error_of(const cv::Mat1f& shapes, const cv::Mat1f& masks) {
  return cv::norm(weights_of(shapes, masks) * masks, shapes, cv::NORM_L2 | cv::NORM_RELATIVE);
}

double most_light(const cv::Mat1f& masks) {
  cv::Mat1f means;
  cv::reduce(masks, means, 1, cv::REDUCE_AVG);
  return cv::norm(means, cv::NORM_INF);
}

std::string numbered(const char* stem, int index) {
  return dv::join(stem, '-', std::setfill('0'), std::setw(2), index + 1, ".png");
}

void prepare_folder(const std::filesystem::path& folder, const std::vector<std::string>& names,
                    bool replace) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw app::Failure(folder.string() + ": cannot make the folder: " + error.message());
  for (const std::string& name : names) {
    if (!replace && std::filesystem::exists(folder / name)) {
      throw app::Failure((folder / name).string() + ": already exists; add -y to replace it");
    }
  }
}

}  // namespace optics
