#include "core/estimate/fused/fusion/view_memory.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dv {
namespace {

/// Likelihoods that a view averages before old ones begin to fade.
constexpr float kMostAveraged = 100;

/// The mean of the central quarter, in stops, which the lens affects least.
float middle_level(const SceneSignature& scene) {
  constexpr int kSide = SceneSignature::kSide;
  const Eigen::Map<const Eigen::Array<float, kSide, kSide>> levels(scene.level.data());
  return levels.block<kSide / 2, kSide / 2>(kSide / 4, kSide / 4).mean();
}

}  // namespace

std::optional<int> ViewMemory::add(int owner, const SceneSignature& scene,
                                   const FrameLikelihood& likelihood, double time, bool stayed) {
  const PerView likeness = PerView::NullaryExpr([&](Eigen::Index i) {
    // Within a shot the lens is known, and another lens's views are left to it.
    const bool candidate = views_[i].owner && (owner == kShot || views_[i].owner == owner);
    return candidate ? scene.likeness(views_[i].scene) : 0;
  });
  const float weight = scene.usable_share * scene.usable_share;
  int best = 0;
  const bool alike = likeness.maxCoeff(&best) >= tuning_.same_likeness;
  // Under a fixed camera the light and the traffic change, but the scene misleads as before.
  const bool same_place = stayed && views_[latest_].owner == owner;
  if (alike || same_place) {
    if (!same_place) latest_ = best;
    View& view = views_[latest_];
    if (!alike) view.scene = scene;
    view.weight = std::min(view.weight + weight, std::max(view.weight, kMostAveraged * weight));
    view.likelihood.blend(likelihood, weight / view.weight);
    view.seen = time;
    const std::optional<int> former = std::exchange(view.owner, owner);
    return former == kShot ? std::nullopt : former;
  }

  latest_ = least_needed();
  views_[latest_] = {owner, scene, likelihood, weight, time};
  return std::nullopt;
}

/// A free place, or else the oldest view of the owner that has the most.
int ViewMemory::least_needed() const {
  const auto need = [this](const View& view) {
    const auto siblings = std::ranges::count(views_, view.owner, &View::owner);
    return std::pair(view.owner ? -siblings : -kCapacity - 1, view.seen);
  };
  return static_cast<int>(std::ranges::min_element(views_, {}, need) - views_.begin());
}

void ViewMemory::shift(int owner, const Shape& change) {
  constexpr float kForgetting = 0.3F;  // After a change of this amount, a view counts as one frame.
  for (View& view : views_) {
    if (view.owner != owner) continue;
    view.likelihood.shift(change.cast<float>());
    view.weight /= 1 + view.weight * std::abs(static_cast<float>(change[0])) / kForgetting;
  }
}

void ViewMemory::transfer(int from, int to) {
  for (View& view : views_) {
    if (view.owner == from) view.owner = to;
  }
}

void ViewMemory::forget(int owner) {
  for (View& view : views_) {
    if (view.owner == owner) view.owner.reset();
  }
}

void ViewMemory::clear() {
  for (View& view : views_) view.owner.reset();
}

bool ViewMemory::has(int owner) const {
  return std::ranges::any_of(views_, [&](const View& view) { return view.owner == owner; });
}

FrameLikelihood ViewMemory::sum(int owner, int other_owner) const {
  PerView weight = PerView::NullaryExpr([&](Eigen::Index i) {
    const View& view = views_[i];
    return view.owner == owner || view.owner == other_owner
               ? std::min(view.scene.usable_share / tuning_.enough_usable, 1.0F)
               : 0;
  });
  weight = weight.square();
  if (weight.maxCoeff() == 0) return {};
  weight *= weight.maxCoeff() / weight.sum();  // Together they count as the best of them.

  LikelihoodProduct product;
  for (int i = 0; i < kCapacity; ++i) {
    if (weight[i] == 0) continue;
    const float dimness = std::max(-middle_level(views_[i].scene) - tuning_.dim_stops, 0.0F);
    const float power = tuning_.tempering * std::exp(-tuning_.dim_tempering * dimness) * weight[i];
    product.multiply(views_[i].likelihood, power);
  }
  return product.result();
}

}  // namespace dv
