// What is shown, as against what is believed.
#pragma once

#include <optional>

#include "core/estimate/fused/fusion/posterior.h"

namespace dv {

/// Holds the shown fall-off of one lens still while it lies within a credible interval of the
/// posterior, and otherwise moves it to the nearer end. So it rises to what is likely to last, and
/// falls only by as much as is known to be wrong.
class Hysteresis {
 public:
  /// The first call starts from `on_screen`, which is another lens's. `seconds` have passed since
  /// the last thumbnail. With `evidence_flows`, as when the camera moves, the posterior will soon
  /// be narrower, and a young lens is raised only to what is nearly certain.
  Shape update(const Posterior& posterior, const Shape& on_screen, double seconds,
               bool evidence_flows);

 private:
  double age_ = 0;                    ///< Seconds.
  std::optional<double> outer_loss_;  ///< Stops, near the corner, where a change shows most.
  double low_ = 0;                    ///< The interval's ends, averaged over a moment.
  double high_ = 0;
};

}  // namespace dv
