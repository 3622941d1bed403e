#pragma once

#include <memory>

#include "falloff/falloff.h"
#include "options/options.h"
#include "thumbnail/thumbnail.h"

namespace dv {

struct Estimate {
  Falloff falloff;
  float confidence = 0;   ///< 0 to 1.
  bool new_lens = false;  ///< What was learnt before this thumbnail has been given up.
};

/// What the stream knows about a thumbnail.
struct Circumstances {
  Axis axis;                 ///< From the options.
  bool find_center = false;  ///< The user gave no centre, so the estimator may move `axis`.
  double time = 0;           ///< Seconds. It only ever advances.
  bool follows_gap = false;  ///< The last thumbnail was not this one's neighbour in the stream.
};

/// Learns a fall-off from a series of thumbnails. The result depends on nothing else, and after
/// the first thumbnail of a size nothing is allocated. One thread at a time.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// Returns the best estimate so far.
  virtual Estimate observe(const Thumbnail& thumbnail, const Circumstances& circumstances) = 0;
};

std::unique_ptr<Estimator> make_estimator(Method method);

}  // namespace dv
