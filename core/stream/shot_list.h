#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "core/estimate/estimator.h"
#include "core/stream/clock.h"

namespace dv {

/// What a first pass over a stream has found: its shots, and the final estimate of each one's lens.
/// It grows by a few bytes for each shot, and a few kilobytes for each lens.
class ShotList {
 public:
  struct Shot {
    Ticks start;
    uint64_t lens;
    bool cut;  ///< Otherwise it begins within a scene, as in a zoom.
  };

  struct Lens {
    LensEstimate estimate;
    uint64_t shots = 0;
    Ticks first_seen{};
    Ticks length{};  ///< Of all its shots together.
  };

  /// Call with each estimate in turn. If it is the first of a shot, that began at `start`.
  void add(const Estimate& estimate, Ticks start);
  /// The last shot ends here, for now.
  void finish(Ticks end);

  /// The shot at that time, or null if there are none.
  const Shot* shot_at(Ticks time) const;
  const LensEstimate& estimate_of(const Shot& shot) const { return estimates_.at(shot.lens); }

  /// As of finish(), with the one that was longest in use first.
  const std::vector<Lens>& lenses() const { return lenses_; }

 private:
  std::vector<Shot> shots_;
  std::map<uint64_t, LensEstimate> estimates_;  ///< By lens, from the end of its last shot.
  Estimate last_;
  std::vector<Lens> lenses_;
};

}  // namespace dv
