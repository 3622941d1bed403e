#include "core/estimate/fused/fusion/view_memory.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dv {
namespace {

constexpr float kSameView = 0.55F;  // Of the cells. Someone may walk through the rest.
constexpr float kByChance = 0.15F;  // The share that agrees between unrelated pictures.

/// The correlation between errors on unrelated views. One video is framed and lit in one manner,
/// so all its views together count as 1 / kSharedError at most.
constexpr float kSharedError = 0.4F;

/// Sightings before a view counts in full, so that no stray frame does.
constexpr float kEstablished = 4;

/// Likelihoods that a view averages before old ones begin to fade.
constexpr float kMostAveraged = 100;

/// The power to which a view's likelihood is raised. In the dark, lamps light the subject and
/// little else, and the network is surer than it should be.
float credit(const SceneSignature& scene) {
  constexpr float kFullCredit = 0.85F;
  constexpr float kDimExposure = -3.5F;  // Stops.
  constexpr float kDimLoss = 0.15F;      // Of the log of the credit, for each stop under that.
  return kFullCredit * std::exp(kDimLoss * std::min(scene.exposure - kDimExposure, 0.0F));
}

}  // namespace

std::optional<int> ViewMemory::add(int owner, const SceneSignature& scene,
                                   const FrameLikelihood& likelihood, const Visit& visit) {
  Eigen::Array<float, kCapacity, 1> likeness;
  for (int i = 0; i < kCapacity; ++i) {
    // Within a shot the lens is known, and another lens's views are left to it.
    const bool candidate = views_[i].owner && (owner == kShot || views_[i].owner == owner);
    likeness[i] = candidate ? scene.likeness(views_[i].scene) : 0;
  }
  const float weight = scene.usable_share * scene.usable_share;
  int best = 0;
  const bool alike = likeness.maxCoeff(&best) >= kSameView;
  // Under a fixed camera the light and the traffic change, but the scene misleads as before.
  const bool same_place = visit.same_place && views_[latest_].owner == owner;
  if (alike || same_place) {
    if (!same_place) latest_ = best;
    View& view = views_[latest_];
    if (!alike) view.scene = scene;
    view.weight = std::min(view.weight + weight, std::max(view.weight, kMostAveraged * weight));
    view.likelihood.blend(likelihood, weight / view.weight);
    view.sightings = std::min<int>(view.sightings + visit.thumbnails, kEstablished);
    view.seen = visit.time;
    const std::optional<int> former = std::exchange(view.owner, owner);
    return former == kShot ? std::nullopt : former;
  }

  const int index = latest_ = least_needed();
  views_[index] = {owner, scene, likelihood, weight, visit.thumbnails, visit.time};
  const auto overlap = ((likeness - kByChance) / (kSameView - kByChance)).max(0);
  correlation_.col(index) = kSharedError + (1 - kSharedError) * overlap;
  correlation_(index, index) = 1;
  correlation_.row(index) = correlation_.col(index).transpose().eval();
  return std::nullopt;
}

/// A free place, or else the oldest view of the owner that has the most.
int ViewMemory::least_needed() const {
  const auto need = [this](const View& view) {
    const auto company = std::ranges::count(views_, view.owner, &View::owner);
    return std::pair(view.owner ? -company : -kCapacity - 1, view.seen);
  };
  return static_cast<int>(std::ranges::min_element(views_, {}, need) - views_.begin());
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
  using PerView = Eigen::Array<float, kCapacity, 1>;
  PerView sightings = PerView::Zero();
  PerView usable = PerView::Zero();
  for (int i = 0; i < kCapacity; ++i) {
    if (views_[i].owner != owner && views_[i].owner != other_owner) continue;
    sightings[i] = views_[i].sightings;
    usable[i] = views_[i].scene.usable_share;
  }
  FrameLikelihood total;
  if (sightings.maxCoeff() == 0) return total;
  const PerView standing = (sightings / sightings.maxCoeff()).square() * usable / usable.maxCoeff();
  const PerView company = correlation_.matrix().lazyProduct(standing.matrix());

  float precision = 0;
  for (int i = 0; i < kCapacity; ++i) {
    if (standing[i] == 0) continue;
    const float share = credit(views_[i].scene) * standing[i] / std::max(company[i], 1.0F);
    const FrameLikelihood& view = views_[i].likelihood;
    total.log_likelihood += share * view.log_likelihood;
    const float weight = share / (view.sigma * view.sigma);
    precision += weight;
    total.amount += weight * view.amount;
    total.form += weight * view.form;
  }
  total.amount /= precision;
  total.form /= precision;
  total.sigma = 1 / std::sqrt(precision);
  return total;
}

}  // namespace dv
