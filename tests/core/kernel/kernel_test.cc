// Pins the reference to published values. The other tests pin the SIMD paths to the reference.
#include <gtest/gtest.h>

#include "core/kernel/reference.h"
#include "core/options/options.h"

namespace dv::reference {
namespace {

static_assert(DV_BT1886 == int(Transfer::kBt1886) && DV_BT709 == int(Transfer::kBt709) &&
              DV_SRGB == int(Transfer::kSrgb) && DV_GAMMA22 == int(Transfer::kGamma22) &&
              DV_LINEAR == int(Transfer::kLinear) && DV_PQ == int(Transfer::kPq) &&
              DV_HLG == int(Transfer::kHlg));

TEST(Kernel, CurvesPassThroughTheirPublishedPoints) {
  EXPECT_NEAR(dv_to_linear(0.5, DV_BT1886), 0.18946, 1e-5);
  EXPECT_NEAR(dv_to_linear(0.5, DV_GAMMA22), 0.21764, 1e-5);
  EXPECT_NEAR(dv_to_linear(0.5, DV_SRGB), 0.21404, 1e-5);
  EXPECT_NEAR(dv_from_linear(0.002, DV_SRGB), 0.02584, 1e-5);
  EXPECT_NEAR(dv_from_linear(0.18, DV_BT709), 0.409, 5e-4);
  EXPECT_NEAR(dv_from_linear(0.01, DV_BT709), 0.045, 1e-9);
  EXPECT_NEAR(dv_from_linear(100.0 / 10000, DV_PQ), 0.50808, 1e-5);
  EXPECT_NEAR(dv_from_linear(1000.0 / 10000, DV_PQ), 0.75183, 1e-5);
  EXPECT_NEAR(dv_from_linear(1.0 / 12, DV_HLG), 0.5, 1e-6);
  EXPECT_NEAR(dv_to_linear(0.75, DV_HLG), 0.26496, 1e-5);
}

TEST(Kernel, EveryCurveInverts) {
  for (int transfer = DV_BT1886; transfer <= DV_HLG; ++transfer) {
    for (int code = 0; code <= 1023; ++code) {
      const double signal = code / 1023.0;
      ASSERT_NEAR(dv_from_linear(dv_to_linear(signal, transfer), transfer), signal, 1e-6)
          << transfer;
    }
  }
}

TEST(Kernel, GainsUnderHalfTheCeilingAreUntouched) {
  EXPECT_DOUBLE_EQ(dv_gain(1 / 3.99, -1, 8), 3.99);
  EXPECT_DOUBLE_EQ(dv_gain(0.25, -0.5, 8), 2);
  EXPECT_DOUBLE_EQ(dv_gain(0.25, 1, 8), 0.25);
  EXPECT_DOUBLE_EQ(dv_gain(1, -1, 1), 1);
}

TEST(Kernel, TheCeilingIsReachedWithoutAKink) {
  double last = 1;
  double last_rise = 0.01;
  for (int step = 101; step < 10000; ++step) {
    const double gain = dv_gain(100.0 / step, -1, 8);
    ASSERT_GE(gain, last);
    ASSERT_NEAR(gain - last, last_rise, 5e-5) << step;
    last_rise = gain - last;
    last = gain;
  }
  EXPECT_NEAR(last, 8, 1e-9);
  EXPECT_NEAR(dv_gain(-0.5, -1, 8), 8, 1e-9);
}

TEST(Kernel, TheShoulderMapsWhiteToWhiteAndSparesMidtones) {
  for (const double gain : {1.0, 1.01, 2.0, 8.0}) {
    EXPECT_NEAR(dv_shoulder(1, gain), 1, 1e-12);
    EXPECT_DOUBLE_EQ(dv_shoulder(0.49 / gain, gain), gain);
  }
  EXPECT_NEAR(dv_shoulder(0.9, 1), 1, 1e-12);
  EXPECT_NEAR(dv_shoulder(0.9, 0.8), 0.8, 1e-12);
}

}  // namespace
}  // namespace dv::reference
