#include "core/stream/batch.h"

#include <algorithm>

namespace dv {

Batch::Result Batch::result(bool find_center, double caution) const {
  const auto shows = [](const Recording& recording, const Framing& framing) {
    return recording.evidence[0] && recording.framing.lenses == framing.lenses &&
           same_aspect(recording.framing.aspect, framing.aspect);
  };
  Result result;
  ptrdiff_t most = 0;
  for (const Recording& one : recordings_) {
    const ptrdiff_t alike = std::ranges::count_if(
        recordings_, [&](const Recording& other) { return shows(other, one.framing); });
    if (alike <= most) continue;
    most = alike;
    result.framing = one.framing;
  }
  for (const Recording& each : recordings_) {
    result.roles.push_back(!each.evidence[0] || !result.framing ? DEVIGNETTE_BATCH_BLANK
                           : shows(each, *result.framing)       ? DEVIGNETTE_BATCH_AGREES
                                                                : DEVIGNETTE_BATCH_OTHER_SHAPE);
  }

  for (int part = 0; result.framing && part < kMostParts; ++part) {
    std::vector<const LensEvidence*> group;
    for (const Recording& each : recordings_) {
      if (shows(each, *result.framing) && each.evidence[part]) {
        group.push_back(each.evidence[part].get());
      }
    }
    if (group.empty()) continue;
    const auto [estimate, agreeing] = find_consensus(group, find_center, caution);
    result.estimates[part] = estimate;
    for (size_t i = 0; i < recordings_.size(); ++i) {
      const LensEvidence* evidence = recordings_[i].evidence[part].get();
      if (std::ranges::count(group, evidence) > std::ranges::count(agreeing, evidence)) {
        result.roles[i] = DEVIGNETTE_BATCH_DISAGREES;
      }
    }
  }
  return result;
}

}  // namespace dv
