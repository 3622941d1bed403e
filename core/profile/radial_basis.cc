#include "core/profile/radial_basis.h"

#include <Eigen/LU>
#include <cmath>

namespace dv {

std::vector<double> radial_basis_weights(std::span<const Place> known, const Place& wanted) {
  const auto basis = [](const Place& a, const Place& b) {
    return std::pow(std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]), 1.5);
  };
  // The last row and column are the constant term's.
  const auto count = std::ssize(known);
  Eigen::MatrixXd system = Eigen::MatrixXd::Ones(count + 1, count + 1);
  Eigen::VectorXd right = Eigen::VectorXd::Ones(count + 1);
  system(count, count) = 0;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) system(i, j) = basis(known[i], known[j]);
    right[i] = basis(known[i], wanted);
  }
  const Eigen::VectorXd weights = system.fullPivLu().solve(right);
  return {weights.data(), weights.data() + count};
}

}  // namespace dv
