#include "cli/lens_follower.h"

#include <algorithm>

#include "app/console.h"
#include "app/failure.h"
#include "cli/exif_options.h"
#include "media/picture/frame_notes.h"

namespace app::cli {

void LensFollower::follow(const AVFrame& frame, const std::string& name, Corrector& corrector) {
  const FrameNotes& notes = notes_of(frame);
  const std::pair picture(LensTags::of(notes.tags),
                          static_cast<double>(frame.width) / frame.height);
  if (std::exchange(last_, picture) == picture) return;
  if (!notes.still) return corrector.check();  // A video has only the flags to go by.
  ExifOptions found;
  try {
    found = options_from_exif(request_.filter, picture.first, picture.second);
  } catch (const UsageError& error) {
    throw Failure(name + ": " + error.what() + "; name the lens with --lens, or use --model auto");
  }
  if (!found.doubt.empty()) warn_once(name, found.doubt);
  if (!found.lens.empty() && std::ranges::count(lenses_, found.lens) == 0) {
    lenses_.push_back(found.lens);
  }
  corrector = Corrector(found.options, request_.threads,
                        [this, name](const std::string& message) { warn_once(name, message); });
  corrector.check();
}

void LensFollower::warn_once(const std::string& name, const std::string& message) {
  if (warnings_.insert(message).second) warn(name + ": " + message);
}

}  // namespace app::cli
