#include "core/estimate/fused/single_frame/weight_net.h"

namespace dv {
namespace {

/// The cell of a map half the size that covers `cell`.
constexpr int covering(int cell, int side) {
  return cell / side / 2 * (side / 2) + cell % side / 2;
}

/// The mean of each four cells.
template <int Side, class Fine, class Coarse>
void halve(const Fine& fine, Coarse& coarse) {
  coarse.setZero();
  for (int cell = 0; cell < Side * Side; ++cell) {
    coarse.col(covering(cell, Side)) += 0.25F * fine.col(cell).max(0);
  }
}

template <int Side, class Coarse, class Fine>
void add_doubled(const Coarse& coarse, Fine& fine) {
  for (int cell = 0; cell < Side * Side; ++cell) {
    fine.col(cell) = fine.col(cell).max(0) + coarse.col(covering(cell, Side));
  }
}

}  // namespace

WeightNet::WeightNet(WeightReader& weights)
    : inject_(weights),
      narrow_(weights),
      down20_(weights),
      widen_(weights),
      down10_(weights),
      down5_(weights),
      mirror_(weights),
      whole_(weights),
      up5_(weights),
      up10_(weights),
      merge_(weights),
      heads_(weights) {}

// Maps are stored before their ReLU, which whatever reads them applies as max(0).
const PerCell<kHeadOutputs>& WeightNet::run(const ResidualMap& residuals, Trunk& trunk,
                                            Workspace& work) const {
  auto& [scratch, wide, at20, fine10, at10, at5, other5, by_cell, heads] = work;
  inject_(residuals, wide, scratch);
  trunk += wide;
  narrow_(trunk.max(0), at20, scratch);
  down20_(at20.max(0), at20, scratch);
  halve<kSide>(at20, fine10);
  widen_(fine10, at10, scratch);
  down10_(at10.max(0), at10, scratch);
  halve<kSide / 2>(at10, at5);
  down5_(at5, at5, scratch);

  at5 = at5.max(0);
  mirror_(at5, other5, scratch);
  const Eigen::Array<float, kCoarse, 1> whole = whole_(at5.rowwise().mean());
  constexpr int kLast = kSide / 4 - 1;
  for (int cell = 0; cell < at5.cols(); ++cell) {
    at5.col(cell) += whole + other5.col(cell + kLast - 2 * (cell % (kLast + 1)));
  }

  up5_(at5.max(0), at5, scratch);
  add_doubled<kSide / 2>(at5, at10);
  up10_(at10.max(0), fine10, scratch);
  add_doubled<kSide>(fine10, at20);
  merge_(at20.max(0), wide, scratch);
  trunk += wide;
  heads_(trunk.max(0), by_cell, scratch);
  return heads = by_cell.transpose();
}

}  // namespace dv
