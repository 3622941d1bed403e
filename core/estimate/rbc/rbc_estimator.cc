// Cho, Lee and Lee, "Radial Bright Channel Prior for Single Image Vignetting Correction",
// ECCV 2014, as published. Each thumbnail is judged alone.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "core/estimate/estimator.h"
#include "core/estimate/rbc/kang_weiss.h"

namespace dv {
namespace {

class RbcEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const FrameContext& context) override;

 private:
  static constexpr int kBins = 256;

  RingProfile measure(const Thumbnail& thumbnail, const RadialFrame& radial);

  std::array<std::array<uint32_t, kBins>, RingProfile::kMaxRings + 1> histograms_;
  LensEstimate last_;
};

/// The highest value on each ring that is not an outlier. Rings are a pixel wide.
RingProfile RbcEstimator::measure(const Thumbnail& thumbnail, const RadialFrame& radial) {
  const auto [width, height, aspect] = thumbnail.geometry;
  RingProfile profile;
  profile.rings =
      std::clamp(static_cast<int>(radial.reach / radial.scale_y), 1, RingProfile::kMaxRings);
  const float rings_per_radius = profile.rings / radial.reach;
  profile.long_side = std::max<float>(width * aspect, height) * radial.scale_y * rings_per_radius;

  std::fill_n(histograms_.begin(), profile.rings + 1, std::array<uint32_t, kBins>{});
  for (int y = 0, i = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x, ++i) {
      auto& histogram = histograms_[std::lrint(radial.radius(x, y) * rings_per_radius)];
      for (const auto& plane : thumbnail.rgb) {
        ++histogram[std::lrint(std::min(plane[i], 1.0F) * (kBins - 1))];
      }
    }
  }

  const float fewest = 0.01F * profile.long_side;
  for (int ring = 1; ring <= profile.rings; ++ring) {
    int bin = kBins - 1;
    while (bin >= 0 && histograms_[ring][bin] < fewest) --bin;
    profile.peak[ring] = bin < 0 ? NAN : static_cast<float>(bin) / (kBins - 1);
  }
  return profile;
}

Estimate RbcEstimator::observe(const Thumbnail& thumbnail, const FrameContext& context) {
  const RadialFrame radial(thumbnail.geometry, context.axis);
  if (const auto fit = fit_kang_weiss(measure(thumbnail, radial))) {
    last_.falloff = Falloff(context.axis, Falloff::reach_for(thumbnail.geometry, context.axis),
                            [&](double r) { return std::max(fit->at(r / radial.reach), 0.0); });
    last_.confidence = fit->inlier_share;
  }
  return {.shown = last_, .believed = last_};
}

}  // namespace

std::unique_ptr<Estimator> make_rbc_estimator() { return std::make_unique<RbcEstimator>(); }

}  // namespace dv
