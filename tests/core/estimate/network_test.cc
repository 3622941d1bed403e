// The C++ network gives the answers that the Python one gave to the same inputs.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <fstream>
#include <memory>

#include "core/estimate/fused/single_frame/single_frame_estimator.h"

namespace dv::test {
namespace {

/// As training/export.py writes it: 32-bit floats, in the order of the members.
struct Record {
  bool read(std::istream& file) {
    const auto fill = [&](float* to, size_t count) {
      file.read(reinterpret_cast<char*>(to), static_cast<std::streamsize>(count * sizeof(float)));
    };
    const auto fill_array = [&](auto& array) { fill(array.data(), array.size()); };
    fill_array(cells.features);
    for (auto& value : cells.value) fill_array(value);
    fill_array(cells.support);
    for (auto& design : cells.design) fill_array(design);
    fill_array(cells.radius);
    fill_array(guess);
    fill_array(answer.shapes);
    fill(&answer.sigmas[kRed], 2);
    fill_array(answer.log_likelihood);
    return file.good();
  }

  CellObservations cells;
  Eigen::Array3f guess;
  FrameLikelihood answer;
};

TEST(Network, EveryInstructionSetAgreesWithPyTorch) {
  const auto estimator = std::make_unique<SingleFrameEstimator>();
  const auto record = std::make_unique<Record>();
  std::ifstream file(NETWORK_ANSWERS, std::ios::binary);
  int records = 0;
  for (; record->read(file); ++records) {
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      SCOPED_TRACE(hwy::TargetName(target));
      hwy::SetSupportedTargetsForTest(target);
      const FrameLikelihood ours = estimator->run(record->cells, record->guess);
      const FrameLikelihood& theirs = record->answer;
      EXPECT_LT((ours.shapes - theirs.shapes).norm(), 5e-4);
      EXPECT_LT((ours.sigmas - theirs.sigmas).tail<2>().abs().maxCoeff(), 2e-4);
      EXPECT_LT((ours.log_likelihood - theirs.log_likelihood).abs().maxCoeff(), 0.02);
    }
    hwy::SetSupportedTargetsForTest(0);
  }
  EXPECT_EQ(records, 3);
  EXPECT_EQ(file.gcount(), 0);
}

}  // namespace
}  // namespace dv::test
