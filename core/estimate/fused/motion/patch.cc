#include "core/estimate/fused/motion/patch.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimate/fused/motion/patch.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kMaxSteps = 6;
constexpr float kLeastLikeness = 0.85F;  // Correlation between a patch and where it was found.

constexpr int kPixels = kPatch * kPatch;
constexpr hn::CappedTag<float, kPatch> kRow;
constexpr int kStep = hn::MaxLanes(kRow);

HWY_INLINE auto load(const float* from) { return hn::LoadU(kRow, from); }
HWY_INLINE auto splat(float value) { return hn::Set(kRow, value); }

/// Sums the vector that `term` gives for each index of a patch.
template <class Term>
HWY_INLINE float sum(Term term) {
  auto even = hn::Zero(kRow), odd = even;
  for (int i = 0; i < kPixels; i += 2 * kStep) {
    even = even + term(i);
    odd = odd + term(i + kStep);
  }
  return hn::GetLane(hn::SumOfLanes(kRow, even + odd));
}

HWY_INLINE float mean(const float* patch) {
  return sum([patch](int i) HWY_ATTR { return load(patch + i); }) / kPixels;
}

HWY_INLINE float dot(const float* a, const float* b) {
  return sum([a, b](int i) HWY_ATTR { return load(a + i) * load(b + i); });
}

/// Where a patch lies among the pixels of a level.
struct Place {
  Place(const Pyramid::Level& level, float x, float y) : stride(level.stride()) {
    constexpr float kToCorner = Pyramid::kMargin - (kPatch - 1) / 2.0F;
    const float left = std::max(0.0F, std::min(x, level.width - 1.0F)) + kToCorner;
    const float top = std::max(0.0F, std::min(y, level.height - 1.0F)) + kToCorner;
    first = &level.pixels[static_cast<int>(top) * stride + static_cast<int>(left)];
    across = left - static_cast<int>(left);
    down = top - static_cast<int>(top);
  }

  /// Interpolates `Rows` rows that begin so many pixels right of and below the patch.
  template <int Rows = kPatch>
  HWY_INLINE void sample(float* out, int right = 0, int below = 0) const {
    for (int x = 0; x < kPatch; x += kStep) {
      const auto row = [&](int y) HWY_ATTR {
        const float* at = first + (y + below) * stride + x + right;
        return hn::MulAdd(load(at + 1) - load(at), splat(across), load(at));
      };
      auto upper = row(0);
      for (int y = 0; y < Rows; ++y) {
        const auto lower = row(y + 1);
        hn::StoreU(hn::MulAdd(lower - upper, splat(down), upper), kRow, out + y * kPatch + x);
        upper = lower;
      }
    }
  }

  const float* first;
  int stride;
  float across, down;
};

/// A patch relative to its mean, its gradients less theirs, and their structure tensor.
struct Template {
  HWY_INLINE explicit Template(const Place& place) {
    float column[kPixels + 2 * kPatch], left[kPixels], right[kPixels];
    place.sample<kPatch + 2>(column, 0, -1);
    place.sample(left, -1);
    place.sample(right, 1);
    const float* middle = column + kPatch;
    const auto scale = splat(1 / (mean(middle) + 1e-3F));
    const auto half = scale * splat(0.5F);
    const auto mean_x = splat(mean(right) - mean(left));
    const auto mean_y = splat(mean(middle + kPatch) - mean(column));
    for (int i = 0; i < kPixels; i += kStep) {
      hn::StoreU(load(middle + i) * scale, kRow, pixels + i);
      hn::StoreU((load(right + i) - load(left + i) - mean_x) * half, kRow, dx + i);
      hn::StoreU((load(middle + kPatch + i) - load(column + i) - mean_y) * half, kRow, dy + i);
    }
    xx = dot(dx, dx);
    xy = dot(dx, dy);
    yy = dot(dy, dy);
  }

  float pixels[kPixels], dx[kPixels], dy[kPixels];
  float xx, xy, yy;
};

/// Whether `seen`, times `gain`, looks like the template.
HWY_INLINE bool is_alike(const Template& patch, const float* seen, float gain) {
  float a[kPixels], b[kPixels];
  const auto mean_a = splat(mean(patch.pixels));
  const auto mean_b = splat(mean(seen));
  for (int i = 0; i < kPixels; i += kStep) {
    hn::StoreU(load(patch.pixels + i) - mean_a, kRow, a + i);
    hn::StoreU((load(seen + i) - mean_b) * splat(gain), kRow, b + i);
  }
  return 2 * dot(a, b) > kLeastLikeness * (dot(a, a) + dot(b, b));
}

}  // namespace

void sample_lanes(const Pyramid& pyramid, const float* center, float* out) {
  Place(pyramid.level(0), center[0], center[1]).sample(out);
}

float cornerness_lanes(const Pyramid& pyramid, const float* center) {
  const Template patch(Place(pyramid.level(0), center[0], center[1]));
  const float half_gap = (patch.xx - patch.yy) / 2;
  const float weakest =
      (patch.xx + patch.yy) / 2 - std::sqrt(half_gap * half_gap + patch.xy * patch.xy);
  return std::sqrt(std::max(weakest, 0.0F)) / kPatch;
}

bool follow_lanes(const Pyramid& before, const Pyramid& now, const float* from, float* at) {
  for (int level = Pyramid::kLevels - 2;; --level) {
    const float scale = 1.0F / (1 << level);
    const Template patch(Place(before.level(level), from[0] * scale, from[1] * scale));
    // The damping keeps a patch still along a direction in which it has no detail.
    const float damping = 1e-4F + 0.01F * (patch.xx + patch.yy);
    const float xx = patch.xx + damping;
    const float yy = patch.yy + damping;
    const float inverse = 1 / (xx * yy - patch.xy * patch.xy);
    const float rest_x = dot(patch.pixels, patch.dx);
    const float rest_y = dot(patch.pixels, patch.dy);
    const float settled = level == 0 ? 0.02F : 0.1F;  // Pixels.
    float seen[kPixels];
    float gain = 1;
    for (int step = 0; step < kMaxSteps; ++step) {
      Place(now.level(level), at[0] * scale, at[1] * scale).sample(seen);
      gain = 1 / (mean(seen) + 1e-3F);
      const float pull_x = gain * dot(seen, patch.dx) - rest_x;
      const float pull_y = gain * dot(seen, patch.dy) - rest_y;
      const float move_x = (yy * pull_x - patch.xy * pull_y) * inverse;
      const float move_y = (xx * pull_y - patch.xy * pull_x) * inverse;
      at[0] -= std::clamp(move_x, -2.0F, 2.0F) * (1 << level);
      at[1] -= std::clamp(move_y, -2.0F, 2.0F) * (1 << level);
      if (move_x * move_x + move_y * move_y < settled * settled) break;
    }
    if (level == 0) return is_alike(patch, seen, gain);
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(sample_lanes);
HWY_EXPORT(cornerness_lanes);
HWY_EXPORT(follow_lanes);

Patch sample_patch(const Pyramid& pyramid, const Eigen::Vector2f& center) {
  Patch patch;
  HWY_DYNAMIC_DISPATCH(sample_lanes)(pyramid, center.data(), patch.data());
  return patch;
}

float cornerness_of(const Pyramid& pyramid, const Eigen::Vector2f& center) {
  return HWY_DYNAMIC_DISPATCH(cornerness_lanes)(pyramid, center.data());
}

std::optional<Eigen::Vector2f> follow_patch(const Pyramid& before, const Pyramid& now,
                                            const Eigen::Vector2f& from,
                                            const Eigen::Vector2f& guess) {
  Eigen::Vector2f at = from + guess;
  const bool alike = HWY_DYNAMIC_DISPATCH(follow_lanes)(before, now, from.data(), at.data());
  return alike ? std::optional(at) : std::nullopt;
}

}  // namespace dv
#endif
