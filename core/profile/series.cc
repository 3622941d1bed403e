#include "profile/series.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dv {
namespace {

using Shots = std::vector<const ProfileSeries::Shot*>;
using Place = std::array<double, 3>;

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

}  // namespace

SettingRange ProfileSeries::range() const {
  SettingRange range;
  for (const Shot& shot : shots) range.include(shot.setting);
  return range;
}

Profile ProfileSeries::at(const LensSetting& setting) const {
  Shots all;
  for (const Shot& shot : shots) all.push_back(&shot);
  return interpolate(all, place_of(setting), 0);
}

}  // namespace dv
