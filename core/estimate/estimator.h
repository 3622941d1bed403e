#pragma once

#include <cstdint>
#include <memory>

#include "core/falloff/falloff.h"
#include "core/options/options.h"
#include "core/thumbnail/thumbnail.h"

namespace dv {

struct LensEstimate {
  Falloff falloff;
  float confidence = 0;  ///< 0 to 1.
};

struct Estimate {
  LensEstimate shown;     ///< Steady, for a viewer who is watching now.
  LensEstimate believed;  ///< The best, if no more evidence were to come.
  uint64_t lens = 0;      ///< The same whenever the stream comes back to this lens.
  uint64_t shot = 0;      ///< It steps wherever the lens may have changed.
  bool cut = false;       ///< The scene has changed since the last thumbnail.
};

/// What the stream knows about a thumbnail.
struct FrameContext {
  Axis axis;                 ///< From the options.
  bool find_center = false;  ///< The user gave no centre, so the estimator may move `axis`.
  double time = 0;           ///< Seconds. It only ever advances.
  bool follows_gap = false;  ///< The last thumbnail was not this one's neighbour in the stream.
  double caution = 0.5;      ///< As the option.
};

/// Learns a fall-off from a series of thumbnails. The result depends on nothing else, and after
/// the first thumbnail of a size nothing is allocated. One thread at a time.
class Estimator {
 public:
  virtual ~Estimator() = default;

  /// Returns the best estimate so far.
  virtual Estimate observe(const Thumbnail& thumbnail, const FrameContext& context) = 0;
};

/// Each is defined in the folder of its name.
std::unique_ptr<Estimator> make_fused_estimator();
std::unique_ptr<Estimator> make_rbc_estimator();

inline std::unique_ptr<Estimator> make_estimator(Method method) {
  return method == Method::kRbc ? make_rbc_estimator() : make_fused_estimator();
}

}  // namespace dv
