#include "core/stream/shot_list.h"

#include <algorithm>
#include <functional>

namespace dv {

// A shot may change its lens as it goes on, so only its last estimate counts.
void ShotList::add(const Estimate& estimate, Ticks start) {
  if (shots_.empty()) {
    shots_.push_back({Ticks{}, estimate.lens, true});
  } else if (estimate.shot != last_.shot) {
    estimates_[last_.lens] = last_.believed;
    shots_.push_back({start, estimate.lens, estimate.cut});
  }
  shots_.back().lens = estimate.lens;
  last_ = estimate;
}

void ShotList::finish(Ticks end) {
  if (shots_.empty()) return;
  estimates_[last_.lens] = last_.believed;

  std::map<uint64_t, Lens> by_id;
  for (size_t i = 0; i < shots_.size(); ++i) {
    const Shot& shot = shots_[i];
    Lens& lens = by_id[shot.lens];
    if (lens.shots == 0) lens = {.estimate = estimate_of(shot), .first_seen = shot.start};
    if (lens.shots == 0 || shot.cut || shots_[i - 1].lens != shot.lens) ++lens.shots;
    lens.length += (i + 1 < shots_.size() ? shots_[i + 1].start : end) - shot.start;
  }
  lenses_.clear();
  for (const auto& [id, lens] : by_id) lenses_.push_back(lens);
  std::ranges::stable_sort(lenses_, std::greater(), &Lens::length);
}

const ShotList::Shot* ShotList::shot_at(Ticks time) const {
  const auto next = std::ranges::upper_bound(shots_, time, {}, &Shot::start);
  return next == shots_.begin() ? nullptr : &*(next - 1);
}

}  // namespace dv
