#include "core/stream/shot_recorder.h"

#include <algorithm>
#include <functional>

namespace dv {

// A shot may change its lens as it goes on, so only its last estimate counts.
void ShotRecorder::add(const Estimate& estimate, Ticks time, Ticks cut) {
  if (shots_.empty()) shots_.push_back({Ticks{}, estimate.lens, true});
  const bool changes = estimate.change.amount != 0;
  const Shot& open = shots_.back();
  const Ticks known = open.knots.empty() ? open.start : open.knots.back().time;
  const Ticks onset = std::max(changes ? to_ticks(estimate.change.since) : cut, known);
  if (last_ && estimate.shot != last_->shot) {
    estimates_[last_->lens] = last_->believed;
    shots_.push_back({onset, estimate.lens, estimate.cut});
  }
  shots_.back().lens = estimate.lens;
  last_ = estimate;
  if (!changes) return;
  std::vector<Knot>& knots = shots_.back().knots;
  const double so_far = knots.empty() ? 0 : knots.back().change;
  if (knots.empty() || onset > known) knots.push_back({onset, so_far});
  knots.push_back({std::max(time, onset), so_far + estimate.change.amount});
}

void ShotRecorder::finish(Ticks end) {
  if (!last_) return;
  estimates_[last_->lens] = last_->believed;

  std::map<uint64_t, Lens> by_id;
  for (size_t i = 0; i < shots_.size(); ++i) {
    const Shot& shot = shots_[i];
    Lens& lens = by_id[shot.lens];
    if (lens.shots == 0) lens = {estimates_.at(shot.lens), shot.lens, 0, shot.start};
    if (lens.shots == 0 || shot.cut || shots_[i - 1].lens != shot.lens) ++lens.shots;
    lens.length += (i + 1 < shots_.size() ? shots_[i + 1].start : end) - shot.start;
  }
  lenses_.clear();
  for (const auto& [id, lens] : by_id) lenses_.push_back(lens);
  std::ranges::stable_sort(lenses_, std::greater(), &Lens::length);
}

ShotList ShotRecorder::list() const {
  ShotList list;
  std::map<uint64_t, size_t> places;
  for (const Lens& lens : lenses_) {
    places[lens.id] = list.lenses.size();
    list.lenses.push_back(lens.estimate);
  }
  for (const auto& [start, lens, cut, knots] : shots_) {
    list.shots.push_back({to_seconds(start), places.at(lens), cut, {}});
    for (const auto& [time, change] : knots) {
      list.shots.back().change.push_back(
          {to_seconds(time - start), kOuterPerRms * (change - knots.back().change)});
    }
  }
  return list;
}

}  // namespace dv
