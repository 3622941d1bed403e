#include "cli/analyze/analysis_plot.h"

#include <algorithm>
#include <cmath>

#include "media/libav/converter.h"

namespace app::cli {
namespace {

// The layout, in pixels.
constexpr int kWidth = 1360;
constexpr int kHeight = 796;
constexpr double kMargin = 40;
constexpr double kGutter = 48;
constexpr Box kPictures{808, 116, 512, 644};  // The chart takes what they leave.
constexpr double kCaption = 28;
constexpr double kGap = 12;

// Blue and orange stay apart for the colour-blind.
constexpr Colour kFitted{0.10, 0.40, 0.80};
constexpr Colour kMeasured{0.93, 0.55, 0.13};

/// The scene's own brightness says nothing of the lens, so this moves the dots onto the curve.
std::vector<ChartPoint> levelled(std::vector<ChartPoint> dots,
                                 const std::vector<ChartPoint>& curve) {
  if (dots.empty()) return dots;
  std::vector<double> offsets;
  for (const auto [radius, stops] : dots) {
    const auto index = static_cast<size_t>(radius / curve[1].radius);
    offsets.push_back(stops - curve[std::min(index, curve.size() - 1)].stops);
  }
  std::ranges::sort(offsets);
  for (ChartPoint& dot : dots) dot.stops -= offsets[offsets.size() / 2];
  return dots;
}

void draw_picture(const Canvas& canvas, const char* caption, const AVFrame& frame, const Box& box) {
  FrameFormat format = FrameFormat::of(frame).with(AV_PIX_FMT_0RGB32);
  format.width = static_cast<int>(box.width);
  format.height = static_cast<int>(box.height);
  const Frame scaled = Converter().convert(share(frame), format);
  canvas.write(caption, box.x, box.y + 16, {.bold = true});
  canvas.paste(scaled->data[0], scaled->linesize[0],
               {box.x, box.y + kCaption, box.width, box.height});
}

/// One over the other or side by side, whichever shows them larger. Returns their left edge.
double draw_pictures(const Canvas& canvas, const AVFrame& before, const AVFrame& after) {
  const double pixel_aspect =
      before.sample_aspect_ratio.num > 0 ? av_q2d(before.sample_aspect_ratio) : 1;
  const double aspect = before.width * pixel_aspect / before.height;
  const double stacked =
      std::min(kPictures.width, ((kPictures.height - kGap) / 2 - kCaption) * aspect);
  const double abreast =
      std::min((kPictures.width - kGap) / 2, (kPictures.height - kCaption) * aspect);
  const double width = std::max(stacked, abreast);

  constexpr double kSmallest = 8;  // Pixels. A thinner sliver shows nothing.
  Box box{kPictures.x, kPictures.y, std::max(std::round(width), kSmallest),
          std::max(std::round(width / aspect), kSmallest)};
  const double left = kPictures.right() - (stacked >= abreast ? box.width : 2 * box.width + kGap);
  box.x = left;
  draw_picture(canvas, "Before", before, box);
  if (stacked >= abreast) {
    box.y += kCaption + box.height + kGap;
  } else {
    box.x += box.width + kGap;
  }
  draw_picture(canvas, "After", after, box);
  return left;
}

}  // namespace

std::string draw_plot(const AnalysisPlot& plot, PlotFormat format) {
  Canvas canvas(format, kWidth, kHeight);
  canvas.write(plot.headline, kMargin, 56, {.size = 26, .bold = true});
  canvas.write(plot.details, kMargin, 84, {.size = 16, .colour = kMutedInk});
  const double right = draw_pictures(canvas, *plot.before, *plot.after) - kGutter;
  draw_chart(canvas, {kMargin, kPictures.y, right - kMargin, kPictures.height},
             {{"Fitted fall-off", kFitted, Series::Mark::kLine, plot.falloff},
              {"Radial bright channel", kMeasured, Series::Mark::kDots,
               levelled(plot.bright_channel, plot.falloff)}});
  return canvas.finish();
}

}  // namespace app::cli
