#include "cli/apply.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <string_view>
#include <utility>

#include "app/console.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "cli/deepening.h"
#include "cli/destination.h"
#include "cli/lens_follower.h"
#include "cli/summary.h"
#include "media/corrector.h"
#include "media/encoder_choice.h"
#include "media/muxer.h"
#include "media/reader.h"

namespace app::cli {
namespace {

/// Throws for an option of another model if none is given, since it would be ignored for a guess.
void require_model(const FilterOptions& given) {
  if (!given_value(given, "model").empty()) return;
  for (int index = 0; const devignette_option* option = devignette_option_at(index); ++index) {
    const std::string models = option->models;
    const std::string value = given_value(given, option->name);
    const bool serves =
        models.empty() || models.find("auto") != std::string::npos ||
        (!given_value(given, "profile").empty() && models.find("profile") != std::string::npos);
    const bool is_default =
        value.empty() || (option->type == DEVIGNETTE_OPTION_NUMBER &&
                          std::strtod(value.c_str(), nullptr) == option->initial);
    if (serves || is_default) continue;
    throw UsageError(flag_of(option->name) +
                     " has no effect on a fall-off that is estimated; add --model " +
                     models.substr(0, models.find(' ')));
  }
}

/// The library writes these files by itself, with or without -y.
void check_saved_files(const ApplyRequest& request) {
  for (const auto& [option, saved] : request.filter) {
    if (!writes_file(option) || saved.empty()) continue;
    bool taken = is_same_file(saved, request.input) || is_same_file(saved, request.output);
    for (const auto& [other, file] : request.filter) {
      // A stream may save to the profile that it starts from.
      taken |=
          reads_file(other) && other != "profile" && !file.empty() && is_same_file(saved, file);
    }
    if (taken) {
      throw UsageError(saved + ": is needed for more than " + flag_of(option) +
                       "; give that another name");
    }
  }
}

bool can_be_read_twice(const std::string& input) {
  std::error_code absent;  // The Reader has better words for that.
  return input != "-" && !std::filesystem::is_other(input, absent);
}

/// Whether a first pass is asked for, and is of use. Throws if the input cannot be read twice.
bool asks_for_two_passes(const ApplyRequest& request, const Corrector& corrector) {
  if (request.passes != 2) return false;
  if (!corrector.is_blind()) {
    warn("--passes 2 is ignored, since only --model auto without --shots learns from the footage");
    return false;
  }
  if (!can_be_read_twice(request.input)) {
    throw UsageError((request.input == "-" ? "standard input" : request.input) +
                     ": cannot be read twice; give --passes 2 a file, or use one pass");
  }
  return true;
}

void run_first_pass(const ApplyRequest& request, Corrector& corrector) {
  Input input = Input::file(request.input);
  input.warn = [](const std::string&) {};  // The second pass meets the same damage.
  Reader reader(input, request.threads);
  corrector.begin_pass(1);
  Progress progress("analysed frame");
  while (Frame frame = reader.read()) {
    const AVPixelFormat working = deepen(frame, request.encoder.pixels);
    corrector.observe(std::move(frame), reader.timing(), working);
    progress.step(reader.fraction_read());
    if (reader.is_picture()) break;
  }
  corrector.begin_pass(2);
}

}  // namespace

void apply(const ApplyRequest& request) {
  require_model(request.filter);
  LensFollower follower(request);
  Corrector corrector(request.filter, request.threads, warn);
  const bool reads_exif = corrector.option("model") == "lensfun";
  if (!reads_exif) corrector.check();
  check_saved_files(request);
  const AVPixelFormat asked = request.encoder.pixels;
  Container::for_name(request.output);
  if (!request.encoder.name.empty()) named_encoder(request.encoder.name);
  const bool two_passes = asks_for_two_passes(request, corrector);
  Reader reader(request.input, request.threads);
  Destination destination(request, reader);
  // Each of several pictures is looked at by itself, so none may be left to a gain that settles.
  if (two_passes || (request.passes == 0 && reader.is_series() && corrector.is_blind() &&
                     can_be_read_twice(request.input))) {
    run_first_pass(request, corrector);
  }

  Summary summary(corrector);
  Progress progress;
  while (Frame frame = reader.read([&](Packet packet) { destination.write(std::move(packet)); })) {
    const AVPixelFormat decoded = FrameFormat::of(*frame).pixels;
    if (asked != AV_PIX_FMT_NONE && is_bayer(asked) && asked != decoded) {
      throw UsageError(std::string("--pixel-format ") + av_get_pix_fmt_name(asked) +
                       ": a mosaic is kept but never made, and " + reader.name() + " is " +
                       av_get_pix_fmt_name(decoded) + "; leave the flag out");
    }
    if (reads_exif) follower.follow(*frame, reader.name_of_last_picture(), corrector);
    const AVPixelFormat working = deepen(frame, asked);
    destination.write(corrector.correct(std::move(frame), reader.timing(), working), decoded);
    summary.note_frame();
    progress.step(reader.fraction_read());
    // What follows the picture in its file is a preview or a depth map.
    if (reader.is_picture() && !destination.takes_several()) break;
  }
  destination.finish();
  corrector.finish();  // Last, so that a profile that cannot be saved does not cost the video.
  if (!request.quiet) report(summary.text(follower.lenses()));
}

}  // namespace app::cli
