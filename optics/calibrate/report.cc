#include "optics/calibrate/report.h"

#include <algorithm>
#include <cmath>
#include <opencv2/imgproc.hpp>

namespace optics {
namespace {

// Pixels.
constexpr int kPreviewWidth = 720;
constexpr int kPreviewHeight = 440;
constexpr int kChartWidth = 520;
constexpr int kMargin = 24;
constexpr int kTitleHeight = 40;
constexpr int kRowHeight = kTitleHeight + kPreviewHeight + kMargin;

constexpr app::Colour kBlobColour{0.93, 0.55, 0.13};
constexpr app::Colour kFitColour{0.20, 0.52, 0.89};

void draw_blobs(const app::Canvas& canvas, const Measurement& measurement, double top) {
  cv::Mat pixels;
  measurement.preview.convertTo(pixels, CV_8U, UINT8_MAX);
  cv::cvtColor(pixels, pixels, cv::COLOR_GRAY2BGRA);
  canvas.paste(pixels.data, static_cast<int>(pixels.step),
               {kMargin, top, static_cast<double>(pixels.cols), static_cast<double>(pixels.rows)});

  const PsfShot& blur = measurement.blur;
  const double zoom = static_cast<double>(pixels.cols) / blur.picture.width;
  cairo_t* pen = canvas.pen();
  cairo_save(pen);
  cairo_translate(pen, kMargin, top);
  cairo_scale(pen, zoom, zoom);
  cairo_set_line_width(pen, 1 / zoom);
  cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
  for (const Triangle& triangle : triangulate(blur.places, blur.picture)) {
    cairo_new_sub_path(pen);
    for (const int i : triangle) cairo_line_to(pen, blur.places[i].x + 0.5, blur.places[i].y + 0.5);
    cairo_close_path(pen);
  }
  canvas.use(kFitColour);
  cairo_stroke(pen);
  for (const cv::Rect& box : measurement.boxes) {
    cairo_rectangle(pen, box.x, box.y, box.width, box.height);
  }
  canvas.use(kBlobColour);
  cairo_stroke(pen);
  cairo_restore(pen);
}

void draw_fit(const app::Canvas& canvas, const Measurement& measurement, double top) {
  const dv::Falloff& falloff = measurement.fit.falloff;
  app::Series fit{"Fit", kFitColour, app::Series::Mark::kLine, {}};
  for (int i = 0; i <= dv::Falloff::kIntervals && falloff.radius(i) <= 1; ++i) {
    fit.points.push_back({falloff.radius(i), std::log2(falloff.curve[i])});
  }
  app::Series dots{"Points", kBlobColour, app::Series::Mark::kDots, {}};
  for (const auto& [radius, stops] : measurement.fit.samples)
    dots.points.push_back({radius, stops});
  app::draw_chart(canvas, {2 * kMargin + kPreviewWidth, top, kChartWidth, kPreviewHeight},
                  {fit, dots});
}

}  // namespace

cv::Mat1f preview_of(const cv::Mat1f& light) {
  const double zoom = std::min(static_cast<double>(kPreviewWidth) / light.cols,
                               static_cast<double>(kPreviewHeight) / light.rows);
  cv::Mat1f preview;
  cv::resize(light, preview, {cvCeil(zoom * light.cols), cvCeil(zoom * light.rows)}, 0, 0,
             cv::INTER_AREA);
  cv::sqrt(preview / cv::norm(preview, cv::NORM_INF), preview);  // Near enough a display's gamma.
  return preview;
}

std::string draw_report(const std::vector<Measurement>& measurements, app::PlotFormat format) {
  app::Canvas canvas(format, 3 * kMargin + kPreviewWidth + kChartWidth,
                     static_cast<int>(measurements.size()) * kRowHeight);
  double top = kTitleHeight;
  for (const Measurement& measurement : measurements) {
    canvas.write(measurement.name, kMargin, top - kMargin / 2.0, {.bold = true});
    draw_blobs(canvas, measurement, top);
    draw_fit(canvas, measurement, top);
    top += kRowHeight;
  }
  return canvas.finish();
}

}  // namespace optics
