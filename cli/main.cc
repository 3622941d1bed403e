// The command line. CLI11 is slow to compile, so no other file includes it.

#include <devignette/devignette.h>

#include <CLI/CLI.hpp>
#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "app/command_line.h"
#include "app/failure.h"
#include "app/filter_flags.h"
#include "app/output_file.h"
#include "cli/analyze/analyze.h"
#include "cli/apply.h"
#include "cli/calibrate/flat.h"
#include "cli/encoder_flags.h"
#include "cli/handover.h"
#include "cli/profile/flags.h"
#include "media/libav/libav.h"

namespace app::cli {
namespace {

/// Above this, libavcodec's encoders start to refuse.
constexpr int kMostThreads = 64;

/// F-numbers. No lens in air is faster than the first.
constexpr double kWidestAperture = 0.5;
constexpr double kNarrowestAperture = 256;

constexpr const char* kApplyExamples = R"(Examples:
  devignette apply in.mp4 out.mp4
  devignette apply in.jpg out.jpg --strength 0.7
  devignette apply in/f%04d.jpg out/f%04d.jpg
  devignette apply in.mp4 out.mp4 --passes 2
  devignette apply in.mov out.mov --model natural --fov 80
  ffmpeg -i in.mp4 -f yuv4mpegpipe - | devignette apply - - --view split | ffplay -)";

constexpr const char* kAnalyzeExamples = R"(Examples:
  devignette analyze in.mp4 --plot lens.png
  devignette analyze clip*.mp4 -o lens.json
  devignette apply in.mp4 out.mp4 --model profile --profile lens.json
  devignette analyze programme.mp4 --save-shots shots.json)";

constexpr const char* kFlatExamples = R"(Examples:
  devignette calibrate flat wall.mp4 -o lens.json
  devignette calibrate flat green-screen.jpg -o stage.json --grid
  devignette calibrate flat slide.mp4 -o microscope.json --median --grid-size 256
  devignette calibrate flat wall-f4.mp4 -o prime.json --aperture 4 --add
  devignette apply in.mp4 out.mp4 --profile lens.json)";

/// The options that bear on what is learnt from a whole file.
constexpr std::array<std::string_view, 14> kAnalysisOptions{
    "transfer", "response", "range",   "black_level", "white_level", "lenses",   "pixel_aspect",
    "center_x", "center_y", "squeeze", "estimator",   "cadence",     "interval", "caution"};

void add_encoder_flags(CLI::App& command, EncoderRequest& request) {
  const auto add_option = [&request](const std::vector<std::string>& options) {
    for (const std::string& option : options)
      request.options.push_back(parse_encoder_option(option));
  };
  command.add_option("--encoder", request.name, "one from `ffmpeg -encoders`, such as libx265")
      ->type_name("NAME")
      ->group("Encoding");
  command
      .add_option_function<std::string>(
          "--pixel-format",
          [&request](const std::string& name) { request.pixels = parse_pixel_format(name); },
          "of OUT, such as yuv420p10le [default that of IN]")
      ->type_name("NAME")
      ->group("Encoding");
  command
      .add_option("--quality", request.quality,
                  "the encoder's CRF or quantiser; lower is better [default visually lossless]")
      ->type_name("NUMBER")
      ->group("Encoding");
  command
      .add_option_function<std::vector<std::string>>(
          "--encoder-option", add_option, "NAME=VALUE, such as preset=slow; may be repeated")
      ->type_name("OPTION")
      ->allow_extra_args(false)
      ->take_all()
      ->group("Encoding");
}

template <class Input>
void add_input(CLI::App& command, Input& input, const std::string& more_help = "") {
  command
      .add_option("IN", input,
                  "a video, a picture, numbered pictures such as f%04d.jpg, or - for Y4M on "
                  "standard input" +
                      more_help)
      ->type_name("")
      ->required();
}

void add_threads_flag(CLI::App& command, int& threads) {
  command.add_option("--threads", threads, "threads for each stage [default 0: automatic]")
      ->type_name("NUMBER")
      ->check(CLI::Range(0, kMostThreads).description(""));
}

void add_apply(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("apply", "Correct a video or a picture");
  const auto request = std::make_shared<ApplyRequest>();
  add_input(command, request->input);
  command
      .add_option("OUT", request->output,
                  "a file whose suffix names its format, numbered pictures, or - for Y4M on "
                  "standard output")
      ->type_name("")
      ->required();
  command.add_flag("-y,--overwrite", request->replace, "replace OUT if it exists");
  command.add_flag("-q,--quiet", request->quiet,
                   "leave out the last line, which says what was done");
  add_threads_flag(command, request->threads);
  command
      .add_option("--passes", request->passes,
                  "2 analyses all of IN first, so each shot is right from its start [default 1; "
                  "2 for several pictures]")
      ->type_name("NUMBER")
      ->check(CLI::Range(1, 2).description(""));
  add_encoder_flags(command, request->encoder);
  add_filter_flags(command, request->filter);
  command.footer(kApplyExamples);
  command.callback([request] { apply(*request); });
}

void add_analyze(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("analyze", "Estimate the fall-off over whole files");
  const auto request = std::make_shared<AnalyzeRequest>();
  const auto add_output = [&](const char* flag, std::optional<std::string>& name,
                              const char* help) {
    command
        .add_option_function<std::string>(
            flag, [&name](const std::string& value) { name = value; }, help)
        ->type_name("FILE");
  };
  add_input(command, request->inputs, "; several are weighed as one camera's");
  add_output("-o,--output", request->profile, "write a profile; - prints it instead of the report");
  add_output("--plot", request->plot, "draw the curve beside a before and after, as .png or .svg");
  add_output("--save-shots", request->shots, "write each shot's times and estimate, for --shots");
  command.add_flag("--json", request->json, "print the report as JSON");
  command.add_flag("-y,--overwrite", request->replace, "replace the outputs if they exist");
  add_threads_flag(command, request->threads);
  add_filter_flags(command, request->filter, kAnalysisOptions);
  command.footer(kAnalyzeExamples);
  command.callback([request] { analyze(*request); });
}

void add_calibrate_flat(CLI::App& calibrate) {
  CLI::App& command = *calibrate.add_subcommand("flat", "Measure from footage of a blank surface");
  const auto request = std::make_shared<FlatRequest>();
  add_input(command, request->input);
  command.add_option("-o,--output", request->profile, "the profile to write; - prints it")
      ->type_name("FILE")
      ->required();
  command.add_flag("--grid", request->grid, "also keep what is not radial, such as uneven light");
  command
      .add_option("--grid-size", request->grid_size,
                  "--grid with 2 to 256 cells on the longer side, not 32; 256 removes dust")
      ->type_name("N")
      ->check(CLI::Range(kFewestGridCells, kMostGridCells).description(""));
  command.add_flag("--median", request->median,
                   "IN is ordinary footage, in which things move; implies --grid");
  command.add_option("--aperture", request->aperture, "the f-number at which IN was filmed")
      ->type_name("NUMBER")
      ->check(CLI::Range(kWidestAperture, kNarrowestAperture).description(""));
  command.add_flag("--add", request->add, "add this aperture to the profile, and keep its others");
  command.add_flag("-y,--overwrite", request->replace, "replace the profile if it exists");
  add_threads_flag(command, request->threads);
  add_filter_flags(command, request->filter, kFlatOptions);
  command.footer(kFlatExamples);
  command.callback([request] { calibrate_flat(*request); });
}

void add_calibrate(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("calibrate", "Measure a lens, and write its profile");
  command.require_subcommand(1);
  add_calibrate_flat(command);
}

/// They are parsed here only if hand_over_to_optics has found nothing to run.
void list_optics_commands(CLI::App& app) {
  for (const auto& [parent, name, help] : kOpticsCommands) {
    CLI::App& owner = parent.empty() ? app : *app.get_subcommand(std::string(parent));
    owner.add_subcommand(std::string(name), std::string(help))->prefix_command()->callback([] {
      throw Failure(
          "this command needs devignette-optics, which is not installed; install that package, or "
          "run scripts/build -Doptics=enabled");
    });
  }
}

void run(int argc, char** argv) {
  hand_over_to_optics(argc, argv);
  CLI::App app("Removes lens vignetting from videos and pictures.", "devignette");
  set_style(app);
  app.set_version_flag("--version", std::string("devignette ") + devignette_version(),
                       "show the version");
  app.require_subcommand(0, 1);
  add_apply(app);
  add_analyze(app);
  add_calibrate(app);
  add_profile(app);
  list_optics_commands(app);
  app.footer("`devignette COMMAND --help` lists a command's options.");

  if (parse(app, argc, argv) && app.get_subcommands().empty())
    throw UsageError("no command; see `devignette --help`");
}

}  // namespace
}  // namespace app::cli

int main(int argc, char** argv) {
  app::handle_signals();
  app::capture_libav_log();
  return app::exit_status_of(app::cli::run, argc, argv);
}
