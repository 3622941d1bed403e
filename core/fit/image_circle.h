// The unlit surround of a fisheye's image circle, in a map of light.
#pragma once

#include <optional>
#include <vector>

#include "core/fit/light_map.h"
#include "core/frame/geometry.h"

namespace dv {

/// The weight of a sample that is too dark to measure, as against 0 for one that is no part of the
/// picture. Neither counts in a fit.
constexpr float kUnlit = -1;

/// What has less than this share of the surface's light is beyond any `max_gain`.
constexpr float kDimmestShare = 1.0F / 64;

/// The light under which a sample is unlit.
float unlit_level(std::vector<float> light);

/// Takes the weight from samples in which the light falls steeply into the unlit ones.
void leave_out_rim(LightMap& map);

/// Half-diagonals beyond which the picture is unlit, if it is.
std::optional<float> find_lit_radius(const LightMap& map, const Axis& axis);

}  // namespace dv
