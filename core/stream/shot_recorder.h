#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/estimate/estimator.h"
#include "core/profile/shots.h"
#include "core/stream/clock.h"

namespace dv {

/// Makes a ShotList from the estimates for one part of the frame. It grows by a few bytes for each
/// shot and each moment of a change, and a few kilobytes for each lens.
class ShotRecorder {
 public:
  struct Lens {
    LensEstimate estimate;
    uint64_t id = 0;
    uint64_t shots = 0;
    Ticks first_seen{};
    Ticks length{};  ///< Of all its shots together.
  };

  /// Call with each estimate and its frame's time. If a cut came before it, that was at `cut`.
  void add(const Estimate& estimate, Ticks time, Ticks cut);
  /// The last shot ends here, for now.
  void finish(Ticks end);

  // As of finish().
  const std::vector<Lens>& lenses() const { return lenses_; }  ///< From the longest in use.
  ShotList list() const;

 private:
  /// The sum of the shot's changes up to a time, in RMS stops.
  struct Knot {
    Ticks time;
    double change;
  };

  struct Shot {
    Ticks start;
    uint64_t lens;
    bool cut;
    std::vector<Knot> knots{};  // NOLINT(*-member-init)
  };

  std::vector<Shot> shots_;
  std::map<uint64_t, LensEstimate> estimates_;  ///< By lens, from the end of its last shot.
  std::optional<Estimate> last_;
  std::vector<Lens> lenses_;
};

}  // namespace dv
