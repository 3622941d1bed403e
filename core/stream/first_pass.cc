#include "core/stream/first_pass.h"

#include <algorithm>
#include <iterator>
#include <span>

#include "core/error.h"
#include "core/profile/shots_file.h"

namespace dv {

void FirstPass::observe(const Input& input, Ticks now, Ticks step, double timestamp) {
  using namespace std::chrono_literals;
  constexpr Ticks kRounding = 10us;
  constexpr Ticks kLongestJitter = 1s;

  cuts_.observe(input, now);
  if (step > 0us) measure(step);

  if (disordered_) return;
  const Ticks stamp = to_ticks(timestamp);
  if (offsets_.empty() || std::chrono::abs(stamp - timestamp_at(now)) > kRounding) {
    offsets_[now] = stamp - now;
  }
  if (stamp > highest_) {
    highest_ = stamp;
    highest_at_ = now;
  } else if (now - highest_at_ > kLongestJitter) {
    disordered_ = true;
  }
}

void FirstPass::measure(Ticks step) {
  constexpr double kSameRate = 1.5;  // A dropped frame doubles a step.
  const double ratio = step_count_ > 0 ? to_seconds(step) / mean_step() : 1;
  if (ratio > kSameRate) return;
  if (ratio < 1 / kSameRate) {
    step_sum_ = {};
    step_count_ = 0;
  }
  step_sum_ += step;
  ++step_count_;
}

double FirstPass::mean_step() const {
  return static_cast<double>(step_sum_.count()) / (step_count_ * Ticks::period::den);
}

Ticks FirstPass::timestamp_at(Ticks time) const {
  const auto next = offsets_.upper_bound(time);
  return time + (next == offsets_.begin() ? next : std::prev(next))->second;
}

void FirstPass::finish(Ticks end, const Framing& framing) {
  end_ = end;
  framing_ = framing;
  for (ShotRecorder& part : parts_) part.finish(end);
}

Shots FirstPass::shots() const {
  const bool two = framing_.lenses != Lenses::kOne;
  return {.parts = {parts_[0].list(), two ? parts_[1].list() : ShotList()},
          .lenses = framing_.lenses,
          .aspect = framing_.part_aspect(),
          .frame_duration = step_count_ > 0 ? mean_step() : 1,
          .end = to_seconds(end_)};
}

void FirstPass::save(const std::string& path) const {
  Shots saved = shots();
  const size_t parts = saved.lenses == Lenses::kOne ? 1 : 2;
  for (ShotList& part : std::span(saved.parts).first(parts)) {
    if (part.shots.empty()) throw FileError(path, "is not written, since no frame was analysed");
    if (disordered_ && part.shots.size() > 1) {
      throw FileError(path, "is not written, since the stream's time goes back or stands still at ",
                      to_seconds(highest_), " s; renumber the frames in both passes, as with ",
                      "setpts=N/FRAME_RATE/TB, or use `devignette apply --passes 2`");
    }
    Ticks latest = Ticks::min();
    for (ShotList::Shot& shot : part.shots) {
      latest = std::max(latest, timestamp_at(to_ticks(shot.start)));
      shot.start = to_seconds(latest);
    }
  }
  saved.end = to_seconds(std::max(timestamp_at(end_), highest_));
  save_shots(path, saved);
}

}  // namespace dv
