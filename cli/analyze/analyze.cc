#include "analyze/analyze.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <sstream>
#include <utility>

#include "analyze/sheet.h"
#include "analyze/survey.h"
#include "console.h"
#include "failure.h"
#include "media/orientation.h"
#include "media/reader.h"
#include "output_file.h"

namespace cli {
namespace {

/// Under this, the estimate is more likely to be visibly off than not.
constexpr double kLowConfidence = 0.5;

/// Enough for the plotted curve to show no corners.
constexpr int kCurveSegments = 200;

/// The plot shows no more loss than the greatest `max_gain` can undo.
constexpr double kDarkestPlotted = 1.0 / 64;

struct Findings {
  bool is_doubtful() const { return estimate.confidence < kLowConfidence; }

  devignette_estimate estimate{};
  int64_t frames = 0;
};

std::string decimal(double value, int places) {
  std::ostringstream text;
  const bool rounds_to_zero = std::abs(value) < std::pow(10, -places) / 2;  // Never "-0.00".
  text << std::fixed << std::setprecision(places) << (rounds_to_zero ? 0 : value);
  return text.str();
}

std::string centre_of(const Findings& findings) {
  return decimal(findings.estimate.center_x, 3) + ", " + decimal(findings.estimate.center_y, 3);
}

std::string confidence_of(const Findings& findings) {
  return decimal(findings.estimate.confidence, 2) + (findings.is_doubtful() ? " (low)" : "");
}

std::string frames_of(const Findings& findings) {
  return std::to_string(findings.estimate.analyses) + " of " + std::to_string(findings.frames);
}

std::string as_text(const Findings& findings) {
  std::ostringstream text;
  text << "Corner loss      " << decimal(findings.estimate.corner_loss, 2) << " stops\n";
  text << "Optical centre   " << centre_of(findings) << " of the width and height\n";
  text << "Confidence       " << confidence_of(findings) << '\n';
  text << "Frames analysed  " << frames_of(findings) << '\n';
  return text.str();
}

std::string as_json(const Findings& findings) {
  const devignette_estimate& estimate = findings.estimate;
  return "{\"corner_loss\": " + decimal(estimate.corner_loss, 4) +
         ", \"confidence\": " + decimal(estimate.confidence, 4) +
         ", \"center_x\": " + decimal(estimate.center_x, 4) +
         ", \"center_y\": " + decimal(estimate.center_y, 4) +
         ", \"analyses\": " + std::to_string(estimate.analyses) +
         ", \"frames\": " + std::to_string(findings.frames) + "}\n";
}

/// Decodes the whole input. `survey` may be null.
Findings study(Reader& reader, Corrector& learner, Survey* survey) {
  Findings findings;
  const auto take_news = [&] {
    const uint64_t known = findings.estimate.analyses;
    devignette_get_estimate(learner.filter(), &findings.estimate);
    if (survey == nullptr || findings.estimate.analyses == known) return;
    devignette_bright_channel channel{};
    devignette_get_bright_channel(learner.filter(), &channel);
    survey->add(channel);
  };

  Progress progress;
  while (Frame frame = reader.read()) {
    frame = learner.observe(std::move(frame), reader.video().time_base);
    if (survey != nullptr) survey->add(std::move(frame));
    take_news();
    ++findings.frames;
    progress.step(reader.fraction_read());
    if (reader.is_picture()) break;  // What follows it in its file is a preview or a depth map.
  }
  learner.finish();
  take_news();
  return findings;
}

std::vector<ChartPoint> falloff_curve(const devignette* filter) {
  devignette_bright_channel channel{};
  devignette_get_bright_channel(filter, &channel);
  std::vector<ChartPoint> points;
  for (int i = 0; i <= kCurveSegments; ++i) {
    const double radius = channel.reach * i / kCurveSegments;
    points.push_back(
        {radius, std::log2(std::max(devignette_get_falloff(filter, radius), kDarkestPlotted))});
  }
  return points;
}

Sheet compose(const Reader& reader, Corrector& learner, const Survey& survey,
              const Findings& findings) {
  const AVFrame& frame = survey.typical_frame();
  Turner turner(reader.orientation(frame));
  learner.set("freeze", "on");
  return {"The corners lose " + decimal(findings.estimate.corner_loss, 2) + " stops",
          "Confidence " + confidence_of(findings) + "   \u00b7   Optical centre " +
              centre_of(findings) + "   \u00b7   Frames analysed " + frames_of(findings),
          falloff_curve(learner.filter()),
          survey.bright_channel(),
          turner.turn(share(frame)),
          turner.turn(learner.correct(share(frame), reader.video().time_base))};
}

void check_outputs(const AnalyzeRequest& request) {
  namespace fs = std::filesystem;
  if (request.profile == "") throw UsageError("-o needs the name of a file");
  if (request.profile == "-" && request.json) {
    throw UsageError("-o - and --json both write to standard output; choose one");
  }
  if (request.profile && request.plot &&
      fs::weakly_canonical(fs::absolute(*request.profile)) ==
          fs::weakly_canonical(fs::absolute(*request.plot))) {
    throw UsageError(*request.plot + ": cannot hold both the profile and the plot");
  }
}

}  // namespace

void analyze(const AnalyzeRequest& request) {
  const PlotFormat format = request.plot ? plot_format(*request.plot) : PlotFormat::kPng;
  check_outputs(request);
  Corrector learner(request.filter, 1);
  Reader reader(request.input, request.threads);
  std::optional<OutputFile> profile;
  std::optional<OutputFile> plot;
  if (request.profile && request.profile != "-") {
    profile.emplace(*request.profile, request.input, request.replace);
  }
  if (request.plot) plot.emplace(*request.plot, request.input, request.replace);

  Survey survey;
  const Findings findings = study(reader, learner, plot ? &survey : nullptr);

  if (profile && request.profile) {
    if (findings.estimate.confidence == 0 && std::filesystem::is_regular_file(*request.profile)) {
      warn(*request.profile + ": is kept, since nothing was learnt from " + reader.name());
    } else {
      profile->write(learner.profile());
    }
  }
  if (plot) plot->write(draw_sheet(compose(reader, learner, survey, findings), format));
  if (request.profile == "-") {
    print(learner.profile());
  } else {
    print(request.json ? as_json(findings) : as_text(findings));
  }
  if (findings.is_doubtful()) {
    warn(
        "confidence is low, so the fall-off may be stronger or weaker than this; footage in which "
        "the camera pans shows it best");
  }
}

}  // namespace cli
