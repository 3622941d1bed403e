#include "media/picture/frame_notes.h"

#include <memory>
#include <utility>

#include "filter/devignette_avframe.h"
#include "media/libav/converter.h"

namespace app {

const FrameNotes& notes_of(const AVFrame& frame) {
  static const FrameNotes none;
  return frame.opaque_ref != nullptr
             ? *static_cast<const FrameNotes*>(av_buffer_get_opaque(frame.opaque_ref))
             : none;
}

void set_notes(AVFrame& frame, FrameNotes notes) {
  auto owned = std::make_unique<FrameNotes>(std::move(notes));
  const auto destroy = [](void* object, uint8_t*) { delete static_cast<FrameNotes*>(object); };
  av_buffer_unref(&frame.opaque_ref);
  frame.opaque_ref = allocated(av_buffer_create(nullptr, 0, destroy, owned.get(), 0));
  [[maybe_unused]] const FrameNotes* handed_over = owned.release();
}

void note_as_picture(AVFrame& frame, Tags tags) {
  // Only a sensor's own values have a black level, unless a curve says otherwise.
  const bool has_curve = av_frame_get_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE) != nullptr ||
                         tags.fields.contains(TIFFTAG_TRANSFERFUNCTION);
  const bool linear = is_float(FrameFormat::of(frame).pixels) ||
                      (!has_curve && (tags.linear || tags.black_level()));
  set_notes(frame, {true, std::move(tags), linear ? AVCOL_TRC_LINEAR : AVCOL_TRC_IEC61966_2_1});
}

AVColorTransferCharacteristic transfer_of(const AVFrame& frame) {
  const bool tagged = devignette_transfer_from_av(frame.color_trc) != DEVIGNETTE_TRANSFER_UNKNOWN;
  return tagged ? frame.color_trc : notes_of(frame).transfer;
}

devignette_frame describe(const AVFrame& frame, const Timing& timing) {
  devignette_frame description{};
  check(devignette_frame_from_av(&description, &frame, timing.time_base),
        "cannot correct the frame");
  description.time -= timing.start;
  description.transfer = devignette_transfer_from_av(transfer_of(frame));
  const FrameNotes& notes = notes_of(frame);
  if (description.lenses == DEVIGNETTE_LENSES_UNKNOWN) description.lenses = notes.lenses;
  if (notes.still) description.flags |= DEVIGNETTE_FRAME_KEY;
  if (notes.tags.limited) description.range = DEVIGNETTE_RANGE_LIMITED;
  description.black_level = notes.tags.black_level().value_or(0);
  return description;
}

}  // namespace app
