#include "cli/analyze/analyze.h"

#include <devignette/source.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <vector>

#include "app/console.h"
#include "app/core_call.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "cli/analyze/analysis_plot.h"
#include "cli/analyze/study.h"
#include "media/input.h"

namespace app::cli {
namespace {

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

AnalysisPlot compose(Corrector& corrector, const ClipStatistics& statistics,
                     const Findings& findings) {
  const auto& [frame, orientation] = statistics.typical_frame();
  corrector.set("freeze", "on");
  return {findings.headline(),
          findings.details(),
          falloff_curve(corrector.filter()),
          statistics.bright_channel(),
          turned(share(*frame), orientation),
          turned(corrector.correct(share(*frame), {}), orientation)};
}

void check_outputs(const AnalyzeRequest& request) {
  if (request.profile == "") throw UsageError("-o needs the name of a file");
  if (request.shots == "" || request.shots == "-") {
    throw UsageError("--save-shots needs the name of a file");
  }
  if (request.shots && request.inputs.size() > 1) {
    throw UsageError("--save-shots goes by the times of one file; analyse each by itself");
  }
  if (request.profile == "-" && request.json) {
    throw UsageError("-o - and --json both write to standard output; choose one");
  }
  if (request.profile && request.profile != "-") {
    call(devignette_check_replaceable, request.profile->c_str(), 0);
  }
  std::vector<std::string> outputs;
  for (const auto& output : {request.profile, request.plot, request.shots}) {
    if (!output || output == "-") continue;
    if (std::ranges::any_of(outputs, [&](auto& other) { return is_same_file(*output, other); })) {
      throw UsageError(*output + ": cannot hold both outputs; give each its own name");
    }
    outputs.push_back(*output);
  }
  for (const std::string& input : request.inputs) {
    const InputFiles files(input);
    for (const std::string& output : outputs) check_output(output, files, request.replace);
  }
}

}  // namespace

void analyze(const AnalyzeRequest& request) {
  const PlotFormat format = request.plot ? plot_format(*request.plot) : PlotFormat::kPng;
  check_outputs(request);
  Corrector corrector(request.filter, 1);
  if (request.shots) corrector.set("save_shots", *request.shots);
  const std::string& input = request.inputs.front();
  std::optional<OutputFile> profile;
  std::optional<OutputFile> plot;
  if (request.profile && request.profile != "-") {
    profile.emplace(*request.profile, input, request.replace);
  }
  if (request.plot) plot.emplace(*request.plot, input, request.replace);

  ClipStatistics statistics;
  const Findings findings =
      study(request.inputs, request.threads, corrector, plot ? &statistics : nullptr);
  const std::string name = findings.files.empty() ? Input::file(input).name : "these files";

  if (profile && request.profile) {
    if (findings.estimate.confidence == 0 && std::filesystem::is_regular_file(*request.profile)) {
      warn(*request.profile + ": is kept, since nothing was learnt from " + name);
    } else {
      profile->write(corrector.profile());
    }
  }
  if (plot) plot->write(draw_plot(compose(corrector, statistics, findings), format));
  if (request.profile == "-") {
    print(corrector.profile());
  } else {
    print(request.json ? findings.as_json() : findings.as_text());
  }
  for (const FileFindings& file : findings.files) {
    if (file.role != DEVIGNETTE_BATCH_AGREES) warn(file.warning(findings.estimate.corner_loss));
  }
  if (request.profile && findings.lenses.size() > 1) {
    warn(name + ": has " + std::to_string(findings.lenses.size()) +
         " lenses, and the profile holds the one that was longest in use; `apply --passes 2` "
         "or --save-shots gives each shot its own");
  }
}

}  // namespace app::cli
