#include "app/plot/canvas.h"

#include <cairo-svg.h>
#include <strings.h>

#include <filesystem>
#include <new>
#include <numbers>

#include "app/failure.h"

namespace app {
namespace {

cairo_status_t append(void* bytes, const unsigned char* data, unsigned length) {
  try {
    static_cast<std::string*>(bytes)->append(reinterpret_cast<const char*>(data), length);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::bad_alloc&) {
    return CAIRO_STATUS_NO_MEMORY;
  }
}

void require(cairo_status_t status) {
  if (status == CAIRO_STATUS_SUCCESS) return;
  throw Failure(std::string("cannot draw the plot: ") + cairo_status_to_string(status));
}

}  // namespace

PlotFormat plot_format(const std::string& name) {
  const std::string suffix = std::filesystem::path(name).extension();
  if (strcasecmp(suffix.c_str(), ".png") == 0) return PlotFormat::kPng;
  if (strcasecmp(suffix.c_str(), ".svg") == 0) return PlotFormat::kSvg;
  throw UsageError(name + ": a plot needs the suffix .png or .svg");
}

Canvas::Canvas(PlotFormat format, int width, int height)
    : format_(format),
      surface_(format == PlotFormat::kSvg
                   ? cairo_svg_surface_create_for_stream(append, &bytes_, width, height)
                   : cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height),
               cairo_surface_destroy),
      pen_(cairo_create(surface_.get()), cairo_destroy) {
  if (format == PlotFormat::kSvg) {
    cairo_svg_surface_set_document_unit(surface_.get(), CAIRO_SVG_UNIT_PX);
  }
  // The desktop's subpixel order means nothing in a file.
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(pen(), options);
  cairo_font_options_destroy(options);
  use({1, 1, 1});
  cairo_paint(pen());
}

void Canvas::use(const Colour& colour) const {
  cairo_set_source_rgb(pen(), colour.red, colour.green, colour.blue);
}

double Canvas::write(const std::string& text, double x, double y, const TextStyle& style) const {
  cairo_save(pen());
  use(style.colour);
  cairo_select_font_face(pen(), "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                         style.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(pen(), style.size);
  cairo_text_extents_t extents{};
  cairo_text_extents(pen(), text.c_str(), &extents);
  cairo_translate(pen(), x, y);
  if (style.upward) cairo_rotate(pen(), -std::numbers::pi / 2);
  cairo_move_to(pen(), -style.anchor * extents.x_advance, 0);
  cairo_show_text(pen(), text.c_str());
  cairo_new_path(pen());
  cairo_restore(pen());
  return extents.x_advance;
}

void Canvas::paste(unsigned char* pixels, int stride, const Box& box) const {
  cairo_surface_t* picture =
      cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_RGB24, static_cast<int>(box.width),
                                          static_cast<int>(box.height), stride);
  cairo_set_source_surface(pen(), picture, box.x, box.y);
  cairo_paint(pen());
  cairo_surface_finish(picture);  // An SVG is written later, and takes its own copy now.
  cairo_surface_destroy(picture);
}

std::string Canvas::finish() {
  require(cairo_status(pen()));
  if (format_ == PlotFormat::kPng) {
    require(cairo_surface_write_to_png_stream(surface_.get(), append, &bytes_));
  }
  cairo_surface_finish(surface_.get());
  require(cairo_surface_status(surface_.get()));
  return bytes_;
}

}  // namespace app
