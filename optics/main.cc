// The commands that `devignette` hands over. CLI11 is slow to compile, so no other file includes
// it.

#include <CLI/CLI.hpp>
#include <memory>
#include <string>

#include "app/command_line.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "core/error.h"
#include "media/libav/libav.h"
#include "optics/commands.h"

namespace optics {
namespace {

/// Pixels: twice an 8K screen.
constexpr int kLargestScreen = 16384;

constexpr const char* kShapeHelp = "a picture, white where light passes, or a single character";
constexpr const char* kBasisHelp = "the folder that `bokeh basis` wrote";

template <class Value>
CLI::Option* add_needed(CLI::App& command, const char* name, Value& value, const char* help,
                        const char* type = "") {
  return command.add_option(name, value, help)->type_name(type)->required();
}

template <class Value, class Limit>
CLI::Option* add_number(CLI::App& command, const char* flag, Value& value, Limit least, Limit most,
                        const char* help) {
  return command.add_option(flag, value, help)
      ->type_name("NUMBER")
      ->check(CLI::Range(least, most).description(""));
}

/// Adds a command that ends by passing its request to `run`.
template <class Request>
std::pair<CLI::App&, Request&> add_command(CLI::App& parent, const char* name, const char* help,
                                           void (*run)(const Request&), const char* example) {
  CLI::App& command = *parent.add_subcommand(name, help);
  const auto request = std::make_shared<Request>();
  command.add_flag("-y,--overwrite", request->replace, "replace outputs that exist");
  if constexpr (requires { request->transfer; }) {
    const auto take = [&transfer = request->transfer](const std::string& value) {
      transfer = dv::transfer_named(value);
    };
    command
        .add_option_function<std::string>("--transfer", take,
                                          "how code values relate to light, as for `apply`")
        ->type_name("NAME");
  }
  command.footer(std::string("Examples:\n  devignette ") + example);
  command.callback([run, request] { run(*request); });
  return {command, *request};
}

void add_grid(CLI::App& command, PointGrid& grid) {
  add_number(command, "--columns", grid.columns, 3, 32, "points across [default 11]");
  add_number(command, "--rows", grid.rows, 3, 32, "points down [default 7]");
}

/// Each value is a number or a list of them.
template <class Value>
std::array<CLI::Option*, 3> add_setting(CLI::App& command, Value& aperture, Value& focus_distance,
                                        Value& distance, const char* distance_help) {
  return {add_number(command, "--aperture", aperture, 0.5, 128.0, "the f-number [default: Exif's]"),
          add_number(command, "--focus-distance", focus_distance, 0.01, 1000.0,
                     "metres to what is in focus [default: Exif's]"),
          add_number(command, "--distance", distance, 0.01, 1000.0, distance_help)};
}

void add_pattern(CLI::App& calibrate) {
  auto [command, request] =
      add_command(calibrate, "pattern", "Draw a grid of points to show on a screen", draw_pattern,
                  "calibrate pattern -o grid.png --width 2560 --height 1440");
  add_needed(command, "-o,--output", request.output, "a .png or .svg", "FILE");
  add_number(command, "--width", request.width, 64, kLargestScreen, "of the screen [default 1920]");
  add_number(command, "--height", request.height, 64, kLargestScreen, "likewise [default 1080]");
  add_number(command, "--dot", request.dot, 1, 64, "pixels across a point [default 3]");
  add_grid(command, request.grid);
}

void add_points(CLI::App& calibrate) {
  auto [command, request] =
      add_command(calibrate, "points", "Measure fall-off and blur from photographs of the grid",
                  calibrate_points,
                  "calibrate points a.png b.png --aperture 2,4 -o lens.json --report fit.png");
  add_needed(command, "IN", request.inputs, "a photograph for each setting of the lens")
      ->take_all();
  add_needed(command, "-o,--output", request.profile, "the profile to write", "FILE");
  command.add_option("--report", request.report, "draw the points and the fit, as .png or .svg")
      ->type_name("FILE");
  for (CLI::Option* list : add_setting(command, request.apertures, request.focus_distances,
                                       request.distances, "metres to the screen")) {
    list->type_name("N,N...")->delimiter(',')->allow_extra_args(false)->take_all();
  }
  add_grid(command, request.grid);
}

void add_deblur(CLI::App& app) {
  auto [command, request] =
      add_command(app, "deblur", "Undo the blur that `calibrate points` measured", deblur,
                  "deblur in.png out.png --profile lens.json --aperture 2.8");
  add_needed(command, "IN", request.input, "a picture");
  add_needed(command, "OUT", request.output, "a picture whose suffix names its format");
  add_needed(command, "--profile", request.profile, "from `calibrate points`", "FILE");
  add_setting(command, request.aperture, request.focus_distance, request.distance,
              "metres to the subject [default: as to the screen]");
  add_number(command, "--scale", request.scale, 0.05, 20.0,
             "a further factor on the blur's size [default 1]");
  add_number(command, "--smoothing", request.smoothing, 0.1, 100.0,
             "more calms noise and ripples, less keeps detail [default 1]");
  command.add_flag("--mean-psf", request.mean_psf, "use one blur for the whole picture");
}

void add_basis(CLI::App& bokeh) {
  auto [command, request] =
      add_command(bokeh, "basis", "Design aperture masks that span a set of shapes", make_basis,
                  "bokeh basis {A..Z} -n 12 --method pca -o masks");
  add_needed(command, "SHAPE", request.shapes, kShapeHelp)->take_all();
  add_needed(command, "-o,--output", request.folder, "the folder to write", "DIR");
  add_number(command, "-n", request.count, 1, 97, "how many masks; pca adds two")->required();
  command.add_option("--method", request.method, "pca or nmf [default nmf]")
      ->type_name("NAME")
      ->check(CLI::IsMember({"pca", "nmf"}).description(""));
  add_number(command, "--side", request.side, 2.0, 100.0,
             "millimetres across a printed mask [default 20]");
}

void add_render(CLI::App& bokeh) {
  auto [command, request] =
      add_command(bokeh, "render", "Combine the exposures into the picture through a shape",
                  render_bokeh, "bokeh render masks shots/*.png --shape R -o out.png");
  add_needed(command, "BASIS", request.basis, kBasisHelp);
  add_needed(command, "EXPOSURE", request.exposures, "one for each mask, in order")->take_all();
  add_needed(command, "-o,--output", request.output, "the picture to write", "FILE");
  add_needed(command, "--shape", request.shapes, kShapeHelp, "SHAPE")
      ->allow_extra_args(false)
      ->take_all();
  command
      .add_option("--paint", request.paint,
                  "chooses among several --shape: black is the first, white the last")
      ->type_name("FILE");
  command.add_flag("--true-light", request.true_light,
                   "as bright as through the shape, not as the brightest exposure");
}

void add_simulate(CLI::App& bokeh) {
  auto [command, request] =
      add_command(bokeh, "simulate", "Make the exposures from a picture and a depth map",
                  simulate_bokeh, "bokeh simulate masks in.png depth.png --boost 5 -o shots");
  add_needed(command, "BASIS", request.basis, kBasisHelp);
  add_needed(command, "IN", request.input, "a sharp picture");
  add_needed(command, "DEPTH", request.depth, "a picture of its size: white is near, black far");
  add_needed(command, "-o,--output", request.folder, "the folder to write", "DIR");
  add_number(command, "--focus", request.focus, 0.0, 1.0,
             "the depth in focus, from 0 (black) to 1 [default 1]");
  add_number(command, "--blur", request.blur, 1.0, 500.0,
             "pixels across the blur of black when white is in focus [default 40]");
  add_number(command, "--boost", request.boost, 0.0, 12.0,
             "stops to add to clipped lights, so that they draw shapes [default 0]");
}

void run(int argc, char** argv) {
  CLI::App app("The offline commands of devignette, which runs this program.", "devignette");
  app::set_style(app);
  app.require_subcommand(1);
  CLI::App& calibrate = *app.add_subcommand("calibrate", "Measure a lens")->require_subcommand(1);
  add_pattern(calibrate);
  add_points(calibrate);
  add_deblur(app);
  CLI::App& bokeh = *app.add_subcommand("bokeh", "Choose the shape of the blur afterwards")
                         ->require_subcommand(1);
  add_basis(bokeh);
  add_render(bokeh);
  add_simulate(bokeh);

  try {
    app::parse(app, argc, argv);
  } catch (const dv::Error& error) {
    if (error.status() == DEVIGNETTE_ERROR_OPTION) throw app::UsageError(error.what());
    throw;
  }
}

}  // namespace
}  // namespace optics

int main(int argc, char** argv) {
  app::handle_signals();
  app::capture_libav_log();
  return app::exit_status_of(optics::run, argc, argv);
}
