#include "cli/apply.h"

#include <filesystem>
#include <utility>
#include <vector>

#include "app/console.h"
#include "app/failure.h"
#include "app/output_file.h"
#include "media/corrector.h"
#include "media/encoder_choice.h"
#include "media/muxer.h"
#include "media/reader.h"
#include "media/track.h"
#include "media/video_track.h"

namespace app::cli {
namespace {

/// Whether a first pass is asked for, and is of use. Throws if the input cannot be read twice.
bool takes_two_passes(const ApplyRequest& request, const Corrector& corrector) {
  if (request.passes == 1) return false;
  if (!corrector.is_blind()) {
    warn("--passes 2 is ignored, since only --model auto learns from the footage");
    return false;
  }
  std::error_code absent;  // The Reader has better words for that.
  if (request.input == "-" || std::filesystem::is_other(request.input, absent)) {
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
    corrector.observe(std::move(frame), reader.video().time_base);
    progress.step(reader.fraction_read());
    if (reader.is_picture()) break;
  }
  corrector.begin_pass(2);
}

}  // namespace

void apply(const ApplyRequest& request) {
  Corrector corrector(request.filter, request.threads);
  const Container container = Container::for_name(request.output);
  if (!request.encoder.name.empty()) named_encoder(request.encoder.name);
  const bool two_passes = takes_two_passes(request, corrector);
  Reader reader(request.input, request.threads);
  OutputFile file(request.output, request.input, request.replace);
  if (two_passes) run_first_pass(request, corrector);

  // Only a decoded frame tells what to encode, so the other streams wait for the first.
  std::vector<Packet> waiting;
  Frame frame = reader.read([&](Packet packet) { waiting.push_back(std::move(packet)); });
  const FrameFormat decoded = FrameFormat::of(*frame);
  frame = corrector.correct(std::move(frame), reader.video().time_base);

  Muxer muxer(container, file.path(), reader.container());
  VideoTrack video(muxer, reader, decoded.pixels, *frame, request.encoder, request.threads);
  OtherTracks others(muxer, reader);
  muxer.start();
  for (Packet& packet : waiting) others.write(std::move(packet));

  Progress progress;
  while (true) {
    video.write(std::move(frame));
    progress.step(reader.fraction_read());
    // What follows the picture in its file is a preview or a depth map.
    if (container.holds_one_picture() && reader.is_picture()) break;
    frame = reader.read([&](Packet packet) { others.write(std::move(packet)); });
    if (!frame) break;
    if (container.holds_one_picture()) {
      throw Failure(request.output + ": holds one picture, but " + reader.name() +
                    " is a video; choose a suffix such as .mp4 or .mkv");
    }
    frame = corrector.correct(std::move(frame), reader.video().time_base);
  }

  video.finish();
  others.finish();
  muxer.finish();
  file.commit();
  corrector.finish();  // Last, so that a profile that cannot be saved does not cost the video.
}

}  // namespace app::cli
