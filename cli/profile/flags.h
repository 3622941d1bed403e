// The command line of `devignette profile`. CLI11 is slow to compile, so only main.cc includes
// this.
#pragma once

#include <CLI/CLI.hpp>
#include <cstdio>
#include <memory>

#include "app/failure.h"
#include "app/filter_flags.h"
#include "cli/profile/commands.h"

namespace app::cli {

inline constexpr const char* kProfileExamples = R"(Examples:
  devignette profile lenses canon 24-105
  devignette profile show lens.lcp --aperture 4 --plot lens.png
  devignette profile convert lens.json lens.glsl
  devignette profile convert --lens "Sony FE 55mm f/1.8" --aperture 2 --size 1920x1080 lens.json)";

inline PictureSize parse_size(const std::string& text) {
  constexpr int kLongestSide = 16384;  // Pixels, as for frames.
  PictureSize size{};
  char more = '\0';
  const int fields =
      std::sscanf(text.c_str(), "%6d%*1[xX:]%6d%c", &size.width, &size.height, &more);
  if (fields != 2 || std::min(size.width, size.height) < 1 ||
      std::max(size.width, size.height) > kLongestSide) {
    throw UsageError("--size " + text + ": write it as WIDTHxHEIGHT, each from 1 to " +
                     std::to_string(kLongestSide));
  }
  return size;
}

inline void add_source_flags(CLI::App& command, SourceRequest& request) {
  command
      .add_option("IN", request.file,
                  "our JSON, Adobe LCP, Hugin .pto, a vignette PNG or a Raspberry Pi tuning file; "
                  "leave it out with --lens")
      ->type_name("");
  command
      .add_option_function<std::string>(
          "--size", [&request](const std::string& text) { request.size = parse_size(text); },
          "the picture, such as 1920x1080 [default the shape of the profile or the sensor]")
      ->type_name("WxH");
  add_filter_flags(command, request.filter, kSourceOptions, "The lens");
  command.footer(kProfileExamples);
}

inline void add_profile_show(CLI::App& profile) {
  CLI::App& command = *profile.add_subcommand("show", "Print a profile, and plot it");
  const auto request = std::make_shared<ShowRequest>();
  add_source_flags(command, request->source);
  command
      .add_option_function<std::string>(
          "--plot", [request](const std::string& name) { request->plot = name; },
          "draw the curve and a map, as .png or .svg")
      ->type_name("FILE");
  command.add_flag("-y,--overwrite", request->replace, "replace the plot if it exists");
  command.callback([request] { show_profile(*request); });
}

inline void add_profile_convert(CLI::App& profile) {
  CLI::App& command = *profile.add_subcommand("convert", "Write a profile in another format");
  const auto request = std::make_shared<ConvertRequest>();
  add_source_flags(command, request->source);
  command
      .add_option("OUT,-o,--output", request->output,
                  ".json, .png (a vignette map), .xml (Lensfun) or .glsl (mpv); - prints JSON")
      ->type_name("");
  command.add_flag("-y,--overwrite", request->replace, "replace OUT if it exists");
  add_filter_flags(command, request->source.filter, kShaderOptions, "For .glsl");
  LensLabel& label = request->label;
  command.add_option("--name", label.name, "the lens's name, with its maker first")
      ->group("For .xml");
  command.add_option("--mount", label.mount, "such as 'Sony E' [default Generic]")
      ->group("For .xml");
  command.add_option("--crop-factor", label.crop_factor, "43.3 mm over the picture's diagonal")
      ->type_name("NUMBER")
      ->check(CLI::Range(0.1, 100.0).description(""))
      ->group("For .xml");
  command.callback([request] { convert_profile(*request); });
}

inline void add_profile_lenses(CLI::App& profile) {
  CLI::App& command = *profile.add_subcommand("lenses", "Search Lensfun's lenses and cameras");
  const auto words = std::make_shared<std::vector<std::string>>();
  command.add_option("TEXT", *words, "words of the name, in any order; none lists all")
      ->type_name("")
      ->take_all();
  command.callback([words] { list_lenses(CLI::detail::join(*words, " ")); });
}

inline void add_profile(CLI::App& app) {
  CLI::App& profile = *app.add_subcommand("profile", "Show and convert profiles; search Lensfun");
  profile.require_subcommand(1);
  profile.footer(kProfileExamples);
  add_profile_show(profile);
  add_profile_convert(profile);
  add_profile_lenses(profile);
}

}  // namespace app::cli
