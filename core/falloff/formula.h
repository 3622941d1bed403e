// The models whose fall-off follows from the options alone.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/falloff/falloff.h"
#include "core/options/options.h"

namespace dv {

/// V = 1 + k1 s^2 + k2 s^4 + k3 s^6, where s is `scale` times the radius. Lensfun, Hugin and Adobe
/// differ only in that scale.
struct Polynomial {
  Falloff falloff(const Axis& axis, float reach) const;

  std::array<double, 3> k;
  double scale = 1;
};

/// `axis`, but with each part that the user gave in its place.
Axis overridden(Axis axis, const Options& options);
Falloffs with_given_axes(Falloffs falloffs, const Options& options);

/// What the user must still give before the chosen formula means anything.
std::optional<std::string> missing_parameter(const Options& options);

/// Flat for `model=none`, and while a parameter is missing.
Falloff formula_falloff(const Options& options, const Geometry& geometry, Transfer transfer);

}  // namespace dv
