#include "estimate/fused/fusion/view_memory.h"

#include <algorithm>
#include <cmath>

namespace dv {
namespace {

constexpr float kSameLevel = 0.12F;  // Stops.
constexpr float kSameView = 0.55F;   // Of the cells. Someone may walk through the rest.
constexpr float kByChance = 0.15F;   // The share that agrees between unrelated pictures.

/// How alike the errors on unrelated views are. One film has one taste in framing and lighting,
/// so all its views together count as 1 / kSharedBias at most.
constexpr float kSharedBias = 0.3F;

/// Sightings before a view has its full say, so that no stray frame does.
constexpr float kEstablished = 4;

/// Verdicts that a view averages before old ones begin to fade.
constexpr float kMemory = 100;

}  // namespace

Look::Look(const CellGrid& grid) {
  for (int i = 0; i < CellGrid::kCells; ++i) {
    const Cell& cell = grid.cells[i];
    if (cell.usable > 0.5F) level[i] = cell.level;
    usable += cell.usable / CellGrid::kCells;
  }
}

float Look::likeness(const Look& other) const {
  std::array<float, CellGrid::kCells> steps;
  auto end = steps.begin();
  for (int i = 0; i < CellGrid::kCells; ++i) {
    *end = level[i] - other.level[i];
    end += !std::isnan(*end);
  }
  const auto count = end - steps.begin();
  if (count == 0) return 0;
  std::nth_element(steps.begin(), steps.begin() + count / 2, end);
  const float median = steps[count / 2];
  const auto same = std::count_if(steps.begin(), end,
                                  [&](float step) { return std::abs(step - median) < kSameLevel; });
  const auto fewer = std::min(level.isFinite().count(), other.level.isFinite().count());
  return static_cast<float>(same) / fewer;
}

ViewMemory::View* ViewMemory::find(const Look& look) {
  View* best = nullptr;
  float best_share = kSameView;
  for (int i = 0; i < count_; ++i) {
    if (const float share = look.likeness(views_[i].look); share >= best_share) {
      best = &views_[i];
      best_share = share;
    }
  }
  return best;
}

void ViewMemory::add(const Look& look, const Verdict& verdict, int sightings, double time) {
  const float weight = look.usable * look.usable;
  if (View* known = find(look)) {
    View& view = *known;
    view.weight = std::min(view.weight + weight, std::max(view.weight, kMemory * weight));
    const float share = weight / view.weight;
    Verdict& mean = view.verdict;
    mean.log_likelihood += share * (verdict.log_likelihood - mean.log_likelihood);
    mean.amount += share * (verdict.amount - mean.amount);
    mean.doubt += share * (verdict.doubt - mean.doubt);
    mean.form += share * (verdict.form - mean.form);
    view.sightings = std::min<int>(view.sightings + sightings, kEstablished);
    view.judged = time;
    return;
  }

  const int index = count_ < kCapacity
                        ? count_++
                        : std::ranges::min_element(views_, {}, &View::judged) - views_.begin();
  views_[index] = {look, verdict, weight, sightings, time};
  for (int i = 0; i < count_; ++i) {
    const float alike = (look.likeness(views_[i].look) - kByChance) / (kSameView - kByChance);
    overlap_(i, index) = overlap_(index, i) =
        std::lerp(kSharedBias, 1.0F, std::clamp(alike, 0.0F, 1.0F));
  }
  overlap_(index, index) = 1;
}

void ViewMemory::clear() { count_ = 0; }

Verdict ViewMemory::sum() const {
  std::array<float, kCapacity> standing{};
  int most = 1;
  float fullest = 0;
  for (int i = 0; i < count_; ++i) {
    most = std::max(most, views_[i].sightings);
    fullest = std::max(fullest, views_[i].look.usable);
  }
  for (int i = 0; i < count_; ++i) {
    const float seen =
        most == 1 ? 1 : (views_[i].sightings - 1) / (std::min<float>(most, kEstablished) - 1);
    standing[i] = std::min(seen, 1.0F) * views_[i].look.usable / fullest;
  }

  Verdict total;
  total.log_likelihood.setZero();
  float precision = 1e-6F;
  for (int i = 0; i < count_; ++i) {
    float company = 0;
    for (int j = 0; j < count_; ++j) company += standing[j] * overlap_(i, j);
    const float say = standing[i] / std::max(company, 1.0F);
    const Verdict& verdict = views_[i].verdict;
    total.log_likelihood += say * verdict.log_likelihood;
    const float weight = say / (verdict.doubt * verdict.doubt);
    precision += weight;
    total.amount += weight * verdict.amount;
    total.form += weight * verdict.form;
  }
  total.amount /= precision;
  total.form /= precision;
  total.doubt = 1 / std::sqrt(precision);
  return total;
}

}  // namespace dv
