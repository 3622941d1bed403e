// The small squares of a pyramid by which points are found again.
#pragma once

#include <Eigen/Core>
#include <optional>

#include "core/estimate/fused/motion/pyramid.h"

namespace dv {

constexpr int kPatch = 8;

/// Indexed (x, y).
using Patch = Eigen::Array<float, kPatch, kPatch>;

/// The pixels around a point of the thumbnail.
Patch sample_patch(const Pyramid& pyramid, const Eigen::Vector2f& center);

/// How well a patch can be located: its relative gradient in its weakest direction.
float cornerness_of(const Pyramid& pyramid, const Eigen::Vector2f& center);

/// Follows the patch at `from` in `before` into `now`, starting `guess` away: pyramidal
/// Lucas-Kanade, blind to gain. Empty if what it finds does not look the same.
std::optional<Eigen::Vector2f> follow_patch(const Pyramid& before, const Pyramid& now,
                                            const Eigen::Vector2f& from,
                                            const Eigen::Vector2f& guess);

}  // namespace dv
