#pragma once

#include <Eigen/Core>
#include <array>

#include "estimate/fused/single_frame/cell_grid.h"
#include "estimate/fused/single_frame/view_judge.h"

namespace dv {

/// What a picture looks like, whatever its exposure.
struct Look {
  Look() = default;
  explicit Look(const CellGrid& grid);

  /// The share of cells at the same level in both.
  float likeness(const Look& other) const;

  Clues::PerCell<1> level = Clues::PerCell<1>::Constant(NAN);  ///< NaN where it is not usable.
  float usable = 0;                                            ///< The share of the picture.
};

/// The verdicts on the last few different views. A scene misleads in the same way however long
/// one looks at it, so verdicts on one view are averaged, and only different views add up.
class ViewMemory {
 public:
  /// The verdict stands for so many `sightings`.
  void add(const Look& look, const Verdict& verdict, int sightings, double time);

  void clear();
  bool empty() const { return count_ == 0; }

  /// All views together. Flat while there are none.
  Verdict sum() const;

 private:
  static constexpr int kCapacity = 24;

  struct View {
    Look look;
    Verdict verdict;
    float weight = 0;  ///< Of the verdicts in the average.
    int sightings = 0;
    double judged = 0;  ///< The time of the last verdict.
  };

  /// The view that `look` shows, if it is known.
  View* find(const Look& look);

  std::array<View, kCapacity> views_;
  Eigen::Array<float, kCapacity, kCapacity> overlap_;
  int count_ = 0;
};

}  // namespace dv
