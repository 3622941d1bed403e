#include "apply.h"

#include <utility>
#include <vector>

#include "console.h"
#include "failure.h"
#include "media/encoder_choice.h"
#include "media/muxer.h"
#include "media/reader.h"
#include "media/track.h"
#include "media/video_track.h"
#include "output_file.h"

namespace cli {

void apply(const ApplyRequest& request) {
  Corrector corrector(request.filter, request.threads);
  const Container container = Container::for_name(request.output);
  if (!request.encoder.name.empty()) named_encoder(request.encoder.name);
  Reader reader(request.input, request.threads);
  OutputFile file(request.output, request.input, request.replace);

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

}  // namespace cli
