#include "core/frame/format_resolver.h"

#include <cmath>

#include "core/error.h"
#include "core/kernel/reference.h"

namespace dv {

Format FormatResolver::resolve(devignette_frame frame, const Options& options,
                               const std::shared_ptr<const ResponseCurve>& response) {
  if (options.pixel_aspect > 0) frame.pixel_aspect = options.pixel_aspect;
  Format format(frame, options.transfer);
  if (response) {
    format.curve = response;
    format.display_referred = false;
  }
  static const double kHighestBlack = find_option("black_level").max;
  const double black = options.given("black_level") ? options.black_level : frame.black_level;
  if (!(black >= 0 && black <= kHighestBlack)) {
    throw Error(DEVIGNETTE_ERROR_FRAME, "a black level of ", black, " is not from 0 to ",
                kHighestBlack, "; set black_level");
  }
  if (black > 0) move_black(format, black);
  note_stereo_tag(frame);
  return format;
}

void FormatResolver::note_stereo_tag(const devignette_frame& frame) {
  if (frame.width != width_ || frame.height != height_ || frame.lenses == DEVIGNETTE_LENSES_ONE) {
    tagged_ = Lenses::kAuto;
  }
  if (frame.lenses == DEVIGNETTE_LENSES_SIDE_BY_SIDE) tagged_ = Lenses::kSideBySide;
  if (frame.lenses == DEVIGNETTE_LENSES_TOP_BOTTOM) tagged_ = Lenses::kTopBottom;
  width_ = frame.width;
  height_ = frame.height;
}

// The curve is stretched so that its own black lies at `black`, and its white stays.
void FormatResolver::move_black(Format& format, double black) {
  if (const std::tuple from(format.transfer, format.curve, black); from != moved_from_) {
    const KernelTransfer transfer = format.kernel_transfer();
    const double headroom = format.curve ? format.curve->headroom() : 1;
    const auto moved = std::make_shared<ResponseCurve>();
    moved->assign(black, [&](double signal) {
      const double own = std::lerp(transfer.black(), 1.0, (signal - black) / (1 - black));
      return headroom * reference::dv_to_linear(own, transfer);
    });
    moved_ = moved;
    moved_from_ = from;
  }
  format.curve = moved_;
}

}  // namespace dv
