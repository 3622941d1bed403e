// One estimate from several recordings. docs/how-it-works.md gives the equations.
#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/estimate/fused/fusion/lens_evidence.h"
#include "core/estimate/fused/fusion/tone.h"

namespace dv {
namespace {

/// Between the errors on the views of two recordings. One camera and one photographer mislead
/// somewhat alike, so n recordings count as n / (1 + ρ (n − 1)).
constexpr float kRecordingCorrelation = 0.5F;

/// A recording disagrees if a lens of its own explains it so much better than the others' lens
/// does, as a log of odds, and if the two lenses differ by so many RMS stops.
constexpr float kDisagreementLogOdds = 4;
constexpr float kLeastDisagreement = 0.08F;

using Group = std::vector<const LensEvidence*>;

/// For recordings with one picture area.
LensEvidence combined(const Group& group) {
  const LensEvidence& first = *group.front();
  LensEvidence sum{{}, {}, {first.model.placement, first.model.round}, first.geometry};
  const float power = 1 / (1 + kRecordingCorrelation * (group.size() - 1));
  LikelihoodProduct views;
  for (const LensEvidence* each : group) {
    views.multiply(each->views, power);
    if (each->motion.weight > 0) sum.motion.accumulate(1, each->motion);
  }
  sum.views = views.result();
  return sum;
}

/// Those with the commonest picture area. Shapes on two areas are not comparable.
Group with_usual_area(const Group& group) {
  Group most;
  for (const LensEvidence* one : group) {
    Group alike = group;
    std::erase_if(alike, [one](const LensEvidence* other) {
      return !same_radius(one->model.placement.radius, other->model.placement.radius);
    });
    if (alike.size() > most.size()) most = std::move(alike);
    if (2 * most.size() > group.size()) break;
  }
  return most;
}

class AgreementTest {
 public:
  AgreementTest(const Tuning& tuning, double caution)
      : tuning_(tuning), caution_(caution), prior_(tuning, caution) {}

  /// Those of `all` that may be of one lens.
  Group agreeing(const Group& all) const {
    // One that is far off draws the others' estimate, so it goes before they are judged again.
    Group core = all;
    while (core.size() > 1) {
      std::vector<float> odds;
      for (const LensEvidence* one : core) odds.push_back(log_odds(*one, core));
      const auto worst = std::ranges::max_element(odds);
      if (*worst < kDisagreementLogOdds) break;
      core.erase(core.begin() + (worst - odds.begin()));
    }
    // If it was very sure, others went before it.
    Group group;
    std::ranges::copy_if(all, std::back_inserter(group), [&](const LensEvidence* one) {
      return std::ranges::count(core, one) > 0 || log_odds(*one, core) < kDisagreementLogOdds;
    });
    return group;
  }

 private:
  /// That `one` is of another lens than the rest of the group. 0 if the difference would not show.
  float log_odds(const LensEvidence& one, Group group) const {
    std::erase(group, &one);
    const Posterior own = LensEvidence(one).fit(prior_, caution_, tuning_);
    const Posterior rest = combined(group).fit(prior_, caution_, tuning_);
    const float amount = own.quantile(0.5F);
    if (std::abs(amount - rest.quantile(0.5F)) < kLeastDisagreement) return 0;
    // Two disagree with each other equally. With its error added, the less sure gives way.
    return unknown_.log_predictive(own) - rest.log_predictive(own) + own.error(amount);
  }

  const Tuning& tuning_;
  double caution_;
  Prior prior_;
  Posterior unknown_{prior_, {}, {}, tuning_};
};

}  // namespace

Consensus find_consensus(const std::vector<const LensEvidence*>& recordings, bool find_center,
                         double caution) {
  const Tuning tuning;
  const Prior prior(tuning, caution);
  const Group group = AgreementTest(tuning, caution).agreeing(with_usual_area(recordings));
  LensEvidence sum = combined(group);
  Placement& placement = sum.model.placement;
  if (find_center) {
    const bool toned = decide_tone(sum.motion, {}).has_value();
    placement.center = {0, 0};
    placement.center = sum.motion.find_center(placement, toned, tuning.motion);
  }
  const Posterior posterior = sum.fit(prior, caution, tuning);
  const float amount = posterior.quantile(prior.quantile);
  sum.model.shape = posterior.shape(amount);
  return {{sum.model.falloff(sum.geometry), confidence_of(posterior.error(amount))}, group};
}

}  // namespace dv
