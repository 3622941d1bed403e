// Cho, Lee and Lee, "Radial Bright Channel Prior for Single Image Vignetting Correction",
// ECCV 2014, as published. Each thumbnail is judged alone.
#pragma once

#include <array>
#include <cstdint>

#include "core/estimate/estimator.h"
#include "core/estimate/rbc/kang_weiss.h"

namespace dv {

class RbcEstimator final : public Estimator {
 public:
  Estimate observe(const Thumbnail& thumbnail, const Circumstances& circumstances) override;

 private:
  static constexpr int kBins = 256;

  RingProfile measure(const Thumbnail& thumbnail, const RadialFrame& radial);

  std::array<std::array<uint32_t, kBins>, RingProfile::kMaxRings + 1> histograms_;
  LensEstimate last_;
};

}  // namespace dv
