#include "estimate/fused/single_frame/clue_weigher.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "estimate/fused/amount_curve.h"
#include "estimate/fused/learnt/view_weights.h"
#include "estimate/fused/single_frame/dense_layer.h"

namespace dv {
namespace {

constexpr int kSide = CellGrid::kSide;
constexpr int kMirrored = 8;
constexpr int kSlopeVoices = 8;
constexpr int kRowVoices = 10;
constexpr std::array kKindOfVoice = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 8, 9};
constexpr std::array kScales = {1.0F, 1.0F, 2.0F, 2.0F, 2.0F, 2.0F, 2.0F, 2.0F, 1.0F, 1.0F};
constexpr int kLevel = Clues::kLevel;
constexpr int kPeak = Clues::kPeak;

using Column = Clues::PerCell<1>;
using Square = Eigen::Array<float, kSide, kSide>;  // Indexed (x, y).

/// The mean of each entry and its neighbours to the left and right in the array.
Square blur_across(const Square& in) {
  Square out;
  out.middleCols<kSide - 2>(1) =
      (in.leftCols<kSide - 2>() + in.middleCols<kSide - 2>(1) + in.rightCols<kSide - 2>()) / 3;
  out.col(0) = (in.col(0) + in.col(1)) / 2;
  out.col(kSide - 1) = (in.col(kSide - 2) + in.col(kSide - 1)) / 2;
  return out;
}

}  // namespace

int ClueWeigher::members() { return std::size(learnt::kWhole) / (kHidden * (kHidden + 1)); }

ClueWeigher::Fit ClueWeigher::fit(const Clues& clues, int member, const Eigen::Vector3f& start) {
  weigh(clues, member, start);
  const Eigen::Vector3f shape = solve(clues, start);
  return {shape, review(member, shape)};
}

void ClueWeigher::weigh(const Clues& clues, int member, const Eigen::Vector3f& start) {
  inputs_.leftCols<Clues::kTraits>() = clues.traits;
  const auto usable = clues.support.col(kLevel);
  for (int kind = 0; kind < Clues::kKinds; ++kind) {
    Column residual = clues.value.col(kind);
    for (int k = 0; k < 3; ++k) residual -= start[k] * clues.design[k].col(kind);
    if (kind == kLevel) residual -= weighted_mean(residual, usable);
    if (kind == kPeak) residual += 1 - (usable > 0).select(residual, Clues::kNoPeak).maxCoeff();
    inputs_.col(Clues::kTraits + kind) =
        (clues.support.col(kind) > 0).select(squash(residual / kScales[kind]), 0);
  }

  auto sensed = context_.leftCols<kHidden>();
  DenseLayer<Clues::kTraits + Clues::kKinds, kHidden>(learnt::kSense, member)(inputs_,
                                                                              sensed.data());
  sensed = sensed.max(0);
  Eigen::Array<float, kHidden, 1> pooled;
  for (int i = 0; i < kHidden; ++i) {
    pooled[i] = weighted_mean(sensed.col(i), usable);
    Eigen::Map<Square> around(&context_(0, kHidden + i));
    around = blur_across(blur_across(Eigen::Map<Square>(&context_(0, i))).transpose()).transpose();
    if (i < kMirrored) around.colwise().reverseInPlace();
  }

  DenseLayer<2 * kHidden, kHidden>(learnt::kLocal, member)(context_, hidden_.data());
  pooled = DenseLayer<kHidden, kHidden>(learnt::kWhole, member)(pooled);
  hidden_ = (hidden_.rowwise() + pooled.transpose()).max(0);
  DenseLayer<kHidden, kVoices + kShifted>(learnt::kWeigh, member)(hidden_, opinions_.data());
  for (int voice = 0; voice < kVoices; ++voice) {
    opinions_.col(voice) = (3 * squash(opinions_.col(voice) / 6) - 1).exp() *
                           clues.support.col(kKindOfVoice[voice]) / 100;
  }
}

Eigen::Vector3f ClueWeigher::solve(const Clues& clues, const Eigen::Vector3f& start) {
  Eigen::Matrix<float, 3, 4> normal = Eigen::Matrix<float, 3, 4>::Zero();
  for (int voice = 0; voice < kVoices; ++voice) {
    const auto weights = opinions_.col(voice);
    for (int k = 0; k < 4; ++k) {
      auto term = terms_[k].col(voice);
      term = (k < 3 ? clues.design[k] : clues.value).col(kKindOfVoice[voice]);
      if (voice >= kRowVoices) {
        term -= weighted_mean(term, weights);
      } else if (voice >= kSlopeVoices) {
        for (int row = 0; row < CellGrid::kCells; row += kSide) {
          term.segment<kSide>(row) -=
              weighted_mean(term.segment<kSide>(row), weights.segment<kSide>(row));
        }
      }
    }
    for (int i = 0; i < 3; ++i) {
      const Column weighted = terms_[i].col(voice) * weights;
      for (int k = i; k < 4; ++k) normal(i, k) += (weighted * terms_[k].col(voice)).sum();
      if (voice < kShifted)
        normal(i, 3) -= 0.3F * (weighted * opinions_.col(kVoices + voice)).sum();
    }
  }

  const float amount = std::max(start[0], 0.0F);
  const Eigen::Array3f ridge = Eigen::Array3f(0, 2, 12) / (0.15F + amount * amount) + 0.05F;
  Eigen::Matrix3f information = normal.leftCols<3>().selfadjointView<Eigen::Upper>();
  information.diagonal() += ridge.matrix();
  normal(1, 3) += ridge[1] * kUsualBend * amount * amount;
  information_ = information(0, 0);
  return information.inverse() * normal.col(3);
}

Eigen::Array3f ClueWeigher::review(int member, const Eigen::Vector3f& shape) const {
  Column pulls = Column::Zero();
  Column influence = Column::Zero();
  for (int voice = 0; voice < kVoices; ++voice) {
    Column left = terms_[3].col(voice);
    for (int k = 0; k < 3; ++k) left -= shape[k] * terms_[k].col(voice);
    const Column weighted = terms_[0].col(voice) * opinions_.col(voice);
    pulls += weighted * left / information_;
    influence += weighted * terms_[0].col(voice);
  }
  float discord = 1e-5F;  // Between the sixteenths of the picture.
  for (int block = 0; block < 16; ++block) {
    const float pull =
        Eigen::Map<Square>(pulls.data()).block<5, 5>(block % 4 * 5, block / 4 * 5).sum();
    discord += pull * pull;
  }

  Eigen::Array<float, kHidden + 2, 1> summary;
  for (int i = 0; i < kHidden; ++i) summary[i] = weighted_mean(hidden_.col(i), influence);
  summary.tail<2>() << std::log(information_) / 2, std::log(discord) / 2 + 3;
  const float doubt = DenseLayer<kHidden + 2, 3>(learnt::kDoubt, member)(summary)[0];
  return {std::log1p(std::exp(std::min(doubt, 10.0F) + 2)) - 4.8F, summary[kHidden],
          summary[kHidden + 1]};
}

}  // namespace dv
