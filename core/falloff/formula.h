// The models whose fall-off follows from the options alone.
#pragma once

#include <optional>
#include <string>

#include "falloff/falloff.h"
#include "options/options.h"

namespace dv {

/// `axis`, but with each part that the user gave in its place.
Axis overridden(Axis axis, const Options& options);

/// What the user must still give before the chosen formula means anything.
std::optional<std::string> missing_parameter(const Options& options);

/// Flat for `model=none`, and while a parameter is missing.
Falloff formula_falloff(const Options& options, const Geometry& geometry);

}  // namespace dv
