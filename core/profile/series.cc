#include "core/profile/series.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <memory>

#include "core/profile/radial_basis.h"

namespace dv {
namespace {

using Candidates = std::vector<const ProfileSeries::Shot*>;

/// Scales on which the fall-off changes about evenly: octaves, stops and dioptres.
Place place_of(const LensSetting& setting) {
  const auto octaves = [](double value) { return value > 0 ? std::log2(value) : 0; };
  // A calibration records the f-number that it set, but measures the distance anew for each shot.
  // So distance comes last, where it cannot part shots that belong together.
  return {octaves(setting.focal_length), octaves(setting.aperture),
          setting.focus_distance > 0 ? 1 / setting.focus_distance : 0};
}

Profile interpolate(const Candidates& shots, const Place& wanted, size_t scale) {
  if (scale == wanted.size()) return shots.front()->profile;
  const auto position = [&](const auto* shot) { return place_of(shot->setting)[scale]; };
  const auto at = [&](double value) {
    Candidates there = shots;
    std::erase_if(there, [&](const auto* shot) { return position(shot) != value; });
    return interpolate(there, wanted, scale + 1);
  };

  double below = -HUGE_VAL;
  double above = HUGE_VAL;
  for (const auto* shot : shots) {
    const double value = position(shot);
    if (value <= wanted[scale]) below = std::max(below, value);
    if (value >= wanted[scale]) above = std::min(above, value);
  }
  if (std::isinf(below)) return at(above);
  Profile profile = at(below);
  if (std::isinf(above) || above == below) return profile;
  const auto share = static_cast<float>((wanted[scale] - below) / (above - below));
  profile.falloff = blend(profile.falloff, at(above).falloff, share);
  return profile;
}

/// A barrel shades the rim of the iris, so the fall-off follows the iris's area far more evenly
/// than its stops. The area is 1 at the `widest` aperture.
Place scattered_place_of(const LensSetting& setting, double widest) {
  constexpr double kPerDioptre = 0.1;  // Focusing to 10 cm counts as much as all the apertures.
  return {0, setting.aperture > 0 ? std::pow(widest / setting.aperture, 2) : 0,
          kPerDioptre * place_of(setting)[2]};
}

/// A weighted mean of fall-offs, taken in stops, which keeps it above 0 although a weight may be
/// negative.
class GeometricMean {
 public:
  void add(const Falloff& falloff, double weight) { terms_.push_back({&falloff, weight}); }

  Falloff falloff() const {
    Falloff result;
    result.axis = {0, 0, mean([](const Falloff& one) { return one.axis.squeeze; })};
    result.reach = 0;
    bool tinted = false;
    for (const auto& [one, weight] : terms_) {
      result.axis.x += weight * one->axis.x;
      result.axis.y += weight * one->axis.y;
      result.reach = std::max(result.reach, one->reach);
      tinted = tinted || one->channels;
    }
    result.axis.x = std::clamp(result.axis.x, 0.0, 1.0);
    result.axis.y = std::clamp(result.axis.y, 0.0, 1.0);

    if (tinted) result.channels.emplace();
    for (int i = 0; i <= Falloff::kIntervals; ++i) {
      const auto r = static_cast<float>(result.radius(i));
      result.curve[i] = mean([&](const Falloff& one) { return one.at(r); });
      for (int c = 0; result.channels && c < 3; ++c) {
        (*result.channels)[c][i] =
            mean([&](const Falloff& one) { return one.sample(one.channel(c), r); });
      }
    }
    for (int k = 0; k < ToneCurve::kKnots; ++k) {
      result.tone.slopes[k] =
          std::clamp(mean([&](const Falloff& one) { return one.tone.slopes[k]; }),
                     ToneCurve::kLeastSlope, ToneCurve::kGreatestSlope);
    }
    result.unevenness.grid = grid();
    return result;
  }

 private:
  struct Term {
    const Falloff* falloff;
    double weight;
  };

  template <class Value>
  float mean(Value value_of) const {
    constexpr double kDarkest = 1e-6;  // Keeps the logarithm finite.
    double stops = 0;
    for (const auto& [one, weight] : terms_) {
      stops += weight * std::log2(std::max<double>(value_of(*one), kDarkest));
    }
    return static_cast<float>(std::exp2(stops));
  }

  /// As fine as the finest. Null if none has one.
  std::shared_ptr<const ShadingGrid> grid() const {
    std::shared_ptr<ShadingGrid> result;
    for (const Term& term : terms_) {
      const auto& own = term.falloff->unevenness.grid;
      if (!own) continue;
      if (!result) result = std::make_shared<ShadingGrid>();
      result->columns = std::max(result->columns, own->columns);
      result->rows = std::max(result->rows, own->rows);
    }
    for (int i = 0; result && i < result->columns * result->rows; ++i) {
      const auto [row, column] = std::div(i, result->columns);
      const float x = column / (result->columns - 1.0F);
      const float y = row / (result->rows - 1.0F);
      for (int c = 0; c < 3; ++c) {
        result->factors[c].push_back(mean([&](const Falloff& one) {
          return one.unevenness.grid ? one.unevenness.at(c, x, y) : 1;
        }));
      }
    }
    return result;
  }

  std::vector<Term> terms_;
};

Profile interpolate_scattered(const ProfileSeries& series, const LensSetting& setting) {
  const auto& shots = series.shots;
  const SettingRange range = series.range();
  const Place wanted = scattered_place_of(range.clamped(setting), range.least.aperture);
  std::vector<Place> places;
  places.reserve(shots.size());
  for (const auto& shot : shots) {
    places.push_back(scattered_place_of(shot.setting, range.least.aperture));
  }
  if (const auto same = std::ranges::find(places, wanted); same != places.end()) {
    return shots[same - places.begin()].profile;
  }

  const std::vector<double> weights = radial_basis_weights(places, wanted);
  GeometricMean mean;
  for (size_t i = 0; i < shots.size(); ++i) mean.add(shots[i].profile.falloff, weights[i]);
  Profile profile = shots.front().profile;
  profile.falloff = mean.falloff();
  return profile;
}

}  // namespace

SettingRange ProfileSeries::range() const {
  SettingRange range;
  for (const Shot& shot : shots) range.include(shot.setting);
  return range;
}

Profile ProfileSeries::at(const LensSetting& setting) const {
  if (listed) return interpolate_scattered(*this, setting);
  Candidates all;
  for (const Shot& shot : shots) all.push_back(&shot);
  return interpolate(all, place_of(setting), 0);
}

}  // namespace dv
