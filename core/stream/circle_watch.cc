#include "core/stream/circle_watch.h"

#include <algorithm>

namespace dv {
namespace {

constexpr std::chrono::seconds kInterval{1};

/// Half-diagonals by which find_picture_area usually overstates a circle.
constexpr float kOverstated = 0.008F;

}  // namespace

void CircleWatch::observe(const Input& input, const Falloffs& falloffs, const Options& options) {
  const bool live = options.live;
  if (options.model == Model::kProfile && input.gpu == nullptr && !live) {
    forget();
    glance_.gather(input.format, input.frame);
    glance_.develop();
    bool worth_a_search = false;
    for (int index = 0; index < input.format.parts(); ++index) {
      worth_a_search |= may_have_circle(glance_.part(index), falloffs[index].axis);
    }
    if (!worth_a_search) return;
  }
  const bool first = watched_ != input.format.part(0);
  if (first) forget();
  watched_ = input.format.part(0);
  clock_.advance(input.frame);
  examine(tap_.take(input.gpu, !live), falloffs);

  const bool due =
      first || clock_.now() >= due_ || std::ranges::any_of(areas_, &PictureArea::round);
  if (!due || tap_.is_pending()) return;
  due_ = clock_.now() + kInterval;
  tap_.request(input);
  if (input.gpu == nullptr || (first && !live)) examine(tap_.take(input.gpu, true), falloffs);
}

void CircleWatch::examine(Reducer* reducer, const Falloffs& falloffs) {
  for (int index = 0; reducer != nullptr && index < reducer->format().parts(); ++index) {
    areas_[index] = find_picture_area(reducer->part(index), falloffs[index].axis, areas_[index]);
  }
}

void CircleWatch::forget() {
  give_up();
  watched_.reset();
  areas_ = {};
}

void CircleWatch::limit(Falloffs& falloffs) const {
  for (int index = 0; index < kMostParts; ++index) {
    if (areas_[index].round) falloffs[index].spare_surround(areas_[index].radius - kOverstated);
  }
}

}  // namespace dv
