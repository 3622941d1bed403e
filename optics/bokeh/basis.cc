// Writes a basis: its masks, a sheet of them to print, and the list of exposures.

#include <algorithm>
#include <iomanip>
#include <opencv2/imgproc.hpp>

#include "app/failure.h"
#include "app/plot/canvas.h"
#include "core/error.h"
#include "optics/bokeh/factorise.h"
#include "optics/bokeh/masks.h"
#include "optics/commands.h"
#include "optics/picture.h"

namespace optics {
namespace {

constexpr const char* kSheet = "sheet.svg";

constexpr const char* kInstructions =
    "# Print sheet.svg on clear film. Take one photograph through each mask, in this order, from\n"
    "# a tripod and with the lens wide open. Keep exposure, focus and white balance fixed.\n";

/// As SVG has them.
constexpr double kPixelsPerMillimetre = 96 / 25.4;

/// Millimetres that a printer can use of A4 or Letter.
constexpr double kPageWidth = 190;

/// A printed card's side over its mask's: black enough to cover a lens that the mask just fits.
constexpr double kCardSize = 2;

/// Pixels under a card, for its name.
constexpr int kLabelHeight = 24;

void paste_mask(const app::Canvas& canvas, const cv::Mat1b& mask) {
  cv::Mat pixels;
  cv::cvtColor(mask.reshape(1, kShapeSide), pixels, cv::COLOR_GRAY2BGRA);
  canvas.paste(pixels.data, static_cast<int>(pixels.step), {0, 0, kShapeSide, kShapeSide});
}

std::string draw_mask(const cv::Mat1b& mask) {
  app::Canvas canvas(app::PlotFormat::kPng, kShapeSide, kShapeSide);
  paste_mask(canvas, mask);
  return canvas.finish();
}

std::string draw_sheet(const cv::Mat1b& masks, double millimetres) {
  const double side = millimetres * kPixelsPerMillimetre;
  const double card = kCardSize * side;
  const double pitch = card + kLabelHeight;
  const int columns =
      std::clamp(static_cast<int>(kPageWidth * kPixelsPerMillimetre / pitch), 1, masks.rows);
  const int rows = (masks.rows + columns - 1) / columns;
  app::Canvas canvas(app::PlotFormat::kSvg, cvCeil(columns * pitch), cvCeil(rows * pitch));
  cairo_t* pen = canvas.pen();
  for (int i = 0; i < masks.rows; ++i) {
    const auto [row, column] = std::div(i, columns);
    cairo_save(pen);
    cairo_translate(pen, column * pitch, row * pitch);
    canvas.use({0, 0, 0});
    cairo_rectangle(pen, 0, 0, card, card);
    cairo_fill(pen);
    canvas.write(std::to_string(i + 1), card / 2, card + kLabelHeight * 0.7, {.anchor = 0.5});
    cairo_translate(pen, (card - side) / 2, (card - side) / 2);
    cairo_scale(pen, side / kShapeSide, side / kShapeSide);
    paste_mask(canvas, masks.row(i));
    cairo_restore(pen);
  }
  return canvas.finish();
}

}  // namespace

void make_basis(const BasisRequest& request) {
  if (request.count > std::ssize(request.shapes)) {
    throw app::UsageError(dv::join("-n ", request.count, " is more than the ",
                                   request.shapes.size(), " shapes need; lower it"));
  }
  const cv::Mat1f shapes = read_shapes(request.shapes);
  const auto factorise = request.method == "pca" ? pca_masks : nmf_masks;
  cv::Mat1b masks;
  factorise(shapes, request.count).convertTo(masks, CV_8U, UINT8_MAX);

  std::vector<std::string> names;
  std::vector<std::string> contents;
  std::string list = kInstructions;
  for (int i = 0; i < masks.rows; ++i) {
    list += names.emplace_back(numbered("mask", i)) + '\n';
    contents.push_back(draw_mask(masks.row(i)));
  }
  names.insert(names.end(), {kSheet, kExposureList});
  contents.insert(contents.end(), {draw_sheet(masks, request.side), list});

  const std::filesystem::path folder = request.folder;
  prepare_folder(folder, names, request.replace);
  for (size_t i = 0; i < names.size(); ++i) {
    const std::string path = folder / names[i];
    app::OutputFile(path, among(request.shapes, path), request.replace).write(contents[i]);
  }
  app::print(dv::join("Exposures to take    ", masks.rows, ", listed in ",
                      (folder / kExposureList).string(), "\nError of the shapes  ", std::fixed,
                      std::setprecision(1), 100 * error_of(shapes, masks), " % RMS\n"));
}

}  // namespace optics
