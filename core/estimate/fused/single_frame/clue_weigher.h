// ClueWeigher in training/network.py is the twin of this, and explains its constants.
#pragma once

#include <Eigen/Core>
#include <array>

#include "estimate/fused/single_frame/clues.h"

namespace dv {

/// A small network weighs each clue by how even its part of the scene looks, and least squares
/// fits the Shape to them.
class ClueWeigher {
 public:
  /// Sets of weights, each learnt from other photographs. Their mean errs less than any one.
  static int members();

  struct Fit {
    Eigen::Vector3f shape = Eigen::Vector3f::Zero();
    /// Logs of the amount's doubt, of the information on it, and of the picture's discord about it.
    Eigen::Array3f signs = Eigen::Array3f::Zero();
  };

  /// One pass by one member, on what `start` leaves unexplained.
  Fit fit(const Clues& clues, int member, const Eigen::Vector3f& start);

 private:
  static constexpr int kHidden = 24;
  static constexpr int kVoices = 13;
  static constexpr int kShifted = 4;
  template <int Columns>
  using PerCell = Clues::PerCell<Columns>;

  void weigh(const Clues& clues, int member, const Eigen::Vector3f& start);
  Eigen::Vector3f solve(const Clues& clues, const Eigen::Vector3f& start);
  Eigen::Array3f review(int member, const Eigen::Vector3f& shape) const;

  PerCell<Clues::kTraits + Clues::kKinds> inputs_;
  PerCell<2 * kHidden> context_;
  PerCell<kHidden> hidden_;
  PerCell<kVoices + kShifted> opinions_;   ///< A weight for each voice, then the shifts.
  std::array<PerCell<kVoices>, 4> terms_;  ///< The three designs and the value.
  float information_ = 0;                  ///< On the amount.
};

}  // namespace dv
