#pragma once

#include <devignette/devignette.h>

#include <memory>
#include <string>

#include "app/console.h"
#include "app/filter_options.h"
#include "media/libav/converter.h"
#include "media/libav/libav.h"
#include "media/picture/frame_notes.h"

namespace app {

/// Passes decoded frames through libdevignette.
class Corrector {
 public:
  /// Throws if the options are wrong. 0 `threads` chooses a number.
  Corrector(const FilterOptions& options, int threads);

  /// The same for options that may be incomplete, until `check`. Its warnings go to `listener`.
  Corrector(const FilterOptions& options, int threads, Warn listener);
  void check();

  void set(const std::string& name, const std::string& value);
  std::string option(const char* name) const;

  /// Whether it learns from the frames.
  bool is_blind() const { return option("model") == "auto" && option("shots").empty(); }

  /// Learns from `frame`, and returns it uncorrected in the format that `correct` would give.
  Frame observe(Frame frame, const Timing& timing, AVPixelFormat working = AV_PIX_FMT_NONE);

  /// The result is in the `working` format: by default the core's nearest to that of `frame`.
  Frame correct(Frame frame, const Timing& timing, AVPixelFormat working = AV_PIX_FMT_NONE);

  /// As devignette_begin_pass.
  void begin_pass(int pass);

  void finish();

  /// The text of a profile: by default, of what has been learnt.
  std::string profile(decltype(&devignette_get_profile) get = devignette_get_profile) const;
  const devignette* filter() const { return filter_.get(); }
  devignette* filter() { return filter_.get(); }

 private:
  void apply(const devignette_frame& in, const devignette_frame& out) const;

  std::unique_ptr<Warn> listener_;  ///< The filter has its address.
  std::unique_ptr<devignette, decltype(&devignette_destroy)> filter_;
  int slices_;
  Converter converter_;
};

}  // namespace app
