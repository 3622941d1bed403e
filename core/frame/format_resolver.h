#pragma once

#include <devignette/devignette.h>

#include <memory>
#include <tuple>

#include "core/frame/format.h"
#include "core/options/options.h"

namespace dv {

/// Lets the options override a frame's tags. It allocates only when the black level changes.
class FormatResolver {
 public:
  /// Throws as Format does. `response` may be null. The result has one lens.
  Format resolve(devignette_frame frame, const Options& options,
                 const std::shared_ptr<const ResponseCurve>& response);

  /// What the options or the stream's tag say of the last frame. kAuto if neither does.
  Lenses lenses(const Options& options) const {
    return options.lenses != Lenses::kAuto ? options.lenses : tagged_;
  }

 private:
  void note_stereo_tag(const devignette_frame& frame);
  void move_black(Format& format, double black);

  Lenses tagged_ = Lenses::kAuto;
  int width_ = 0;
  int height_ = 0;
  std::tuple<Transfer, std::shared_ptr<const ResponseCurve>, double> moved_from_;
  std::shared_ptr<const ResponseCurve> moved_;
};

}  // namespace dv
