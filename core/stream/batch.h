#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "core/estimate/estimator.h"
#include "core/profile/profile.h"

namespace dv {

/// Several recordings of one camera, each of which has had its own first pass.
class Batch {
 public:
  /// For each part of the frame. Null where nothing was seen.
  using Evidence = std::array<std::shared_ptr<const LensEvidence>, kMostParts>;

  struct Result {
    std::optional<Framing> framing;  ///< The commonest. Nothing if nothing was seen.
    std::array<LensEstimate, kMostParts> estimates;
    std::vector<devignette_batch_role> roles;  ///< In the order of add().
  };

  /// `framing` says how many lenses the frames had.
  void add(const Framing& framing, Evidence evidence) {
    recordings_.push_back({framing, std::move(evidence)});
  }

  Result result(bool find_center, double caution) const;

 private:
  struct Recording {
    Framing framing;
    Evidence evidence;
  };

  std::vector<Recording> recordings_;
};

}  // namespace dv
