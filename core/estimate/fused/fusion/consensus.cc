// One estimate from several recordings. docs/how-it-works.md gives the equations.
#include <algorithm>
#include <cmath>

#include "core/estimate/fused/fusion/lens_evidence.h"
#include "core/estimate/fused/fusion/tone.h"

namespace dv {
namespace {

/// Between the errors on the views of two recordings. One camera and one photographer mislead
/// somewhat alike, so n recordings count as n / (1 + ρ (n − 1)).
constexpr float kRecordingCorrelation = 0.5F;

/// That a recording is of another lens than the rest, before its evidence.
constexpr float kOutlierOdds = 0.02F;

/// Steps of the amount by which recordings may differ, and still be of one lens.
constexpr int kAgreementSteps = 4;

using Group = std::vector<const LensEvidence*>;

/// For recordings with one picture area.
LensEvidence combined(const Group& group) {
  const LensEvidence& first = *group.front();
  LensEvidence sum{{}, {}, {first.model.placement, first.model.round}, first.geometry};
  const float power = 1 / (1 + kRecordingCorrelation * (group.size() - 1));
  LikelihoodProduct views;
  for (const LensEvidence* each : group) {
    views.multiply(each->views, power);
    sum.motion.accumulate(1, each->motion);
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

/// Finds the likeliest amount, given that any recording may be of a lens of its own, and returns
/// those that are then likelier to be of that one. So however sure one is, it has a limited vote.
Group without_outliers(const Group& group, const Prior& prior, double caution,
                       const Tuning& tuning) {
  std::vector<AmountCurve> factors;
  AmountCurve score = prior.probability.log();
  for (const LensEvidence* one : group) {
    const AmountCurve own = LensEvidence(*one).fit(prior, caution, tuning).bayes_factors(prior);
    factors.emplace_back(AmountCurve::NullaryExpr([&](Eigen::Index amount) {
      const Eigen::Index first = std::max<Eigen::Index>(amount - kAgreementSteps, 0);
      const Eigen::Index last = std::min<Eigen::Index>(amount + kAgreementSteps, kAmounts - 1);
      return own.segment(first, last - first + 1).maxCoeff();
    }));
    score += (factors.back() + kOutlierOdds).log();
  }
  Eigen::Index likeliest = 0;
  score.maxCoeff(&likeliest);
  Group kept;
  for (size_t i = 0; i < group.size(); ++i) {
    if (factors[i][likeliest] > kOutlierOdds) kept.push_back(group[i]);
  }
  return kept.empty() ? group : kept;
}

}  // namespace

Consensus find_consensus(const std::vector<const LensEvidence*>& recordings, bool find_center,
                         double caution) {
  const Tuning tuning;
  const Prior prior(tuning, caution);
  const Group group = without_outliers(with_usual_area(recordings), prior, caution, tuning);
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
