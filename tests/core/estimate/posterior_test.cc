// When a picture and motion disagree, the surer one decides.
#include "core/estimate/fused/fusion/posterior.h"

#include <gtest/gtest.h>

namespace dv::test {
namespace {

/// The amount that is believed if a dim picture shows no lens, and motion shows one.
float believed(double amount, double sigma) {
  FrameLikelihood view;
  view.log_likelihood = -1.5F * (amounts() / 0.4F).square().log1p();
  ShapeEvidence motion;
  motion.information = Eigen::Matrix3d::Identity() / (sigma * sigma);
  motion.gradient = motion.information * Shape(amount, 0, 0);
  const Tuning tuning;
  const Prior prior(tuning, 0.5);
  return Posterior(prior, view, motion, tuning).quantile(prior.quantile);
}

// As when a hand moves out of the light, before a dark curtain.
TEST(Posterior, PoorMotionDoesNotOutvoteThePictureHoweverMuchItShows) {
  for (const double amount : {3.0, 6.0, 9.0, 20.0}) EXPECT_LT(believed(amount, 0.8), 0.1) << amount;
}

TEST(Posterior, CleanMotionDoes) {
  for (const double amount : {0.3, 1.0, 3.0}) EXPECT_NEAR(believed(amount, 0.02), amount, 0.02);
}

}  // namespace
}  // namespace dv::test
