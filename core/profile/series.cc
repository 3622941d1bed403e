#include "core/profile/series.h"

#include <algorithm>
#include <cmath>

#include "core/profile/radial_basis.h"

namespace dv {
namespace {

using Shots = std::vector<const ProfileSeries::Shot*>;

/// Scales on which the fall-off changes about evenly: octaves, stops and dioptres.
Place place_of(const LensSetting& setting) {
  const auto octaves = [](double value) { return value > 0 ? std::log2(value) : 0; };
  // A calibration records the f-number that it set, but measures the distance anew for each shot.
  // So distance comes last, where it cannot part shots that belong together.
  return {octaves(setting.focal_length), octaves(setting.aperture),
          setting.focus_distance > 0 ? 1 / setting.focus_distance : 0};
}

Profile interpolate(const Shots& shots, const Place& wanted, size_t scale) {
  if (scale == wanted.size()) return shots.front()->profile;
  const auto position = [&](const auto* shot) { return place_of(shot->setting)[scale]; };
  const auto at = [&](double value) {
    Shots there = shots;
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

/// The curves are blended in stops, which keeps them above 0 although a weight may be negative.
Profile interpolate_scattered(const ProfileSeries& series, const LensSetting& setting) {
  constexpr float kDarkest = 1e-6F;  // Keeps the logarithm finite.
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
  Axis axis{0, 0, 1};
  float reach = 0;
  for (size_t i = 0; i < shots.size(); ++i) {
    const Falloff& falloff = shots[i].profile.falloff;
    axis.x += weights[i] * falloff.axis.x;
    axis.y += weights[i] * falloff.axis.y;
    axis.squeeze *= std::pow(falloff.axis.squeeze, weights[i]);
    reach = std::max(reach, falloff.reach);
  }
  axis.x = std::clamp(axis.x, 0.0, 1.0);
  axis.y = std::clamp(axis.y, 0.0, 1.0);
  Profile profile = shots.front().profile;
  profile.falloff = Falloff(axis, reach, [&](double r) {
    double stops = 0;
    for (size_t i = 0; i < shots.size(); ++i) {
      stops += weights[i] * std::log2(std::max(shots[i].profile.falloff.at(r), kDarkest));
    }
    return std::exp2(stops);
  });
  return profile;
}

}  // namespace

SettingRange ProfileSeries::range() const {
  SettingRange range;
  for (const Shot& shot : shots) range.include(shot.setting);
  return range;
}

Profile ProfileSeries::at(const LensSetting& setting) const {
  if (measured) return interpolate_scattered(*this, setting);
  Shots all;
  for (const Shot& shot : shots) all.push_back(&shot);
  return interpolate(all, place_of(setting), 0);
}

}  // namespace dv
