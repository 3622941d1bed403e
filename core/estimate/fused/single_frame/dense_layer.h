// The parts that the two networks are made of.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>

namespace dv {

/// On `cells` values, a multiple of 16, for each input and output.
void apply_dense_layer(const float* weights, int inputs, int outputs, int cells, const float* in,
                       float* out);

/// Learnt weights: a row for each output, with a weight for each input and then a bias.
template <int Inputs, int Outputs>
class DenseLayer {
 public:
  /// `weights` may hold the layers of several networks, one after another.
  template <size_t Size>
  explicit DenseLayer(const float (&weights)[Size], int member = 0)
      : rows_(weights + member * kSize) {
    static_assert(Size % kSize == 0, "the weights were trained for another network");
  }

  Eigen::Array<float, Outputs, 1> operator()(const Eigen::Array<float, Inputs, 1>& in) const {
    const Eigen::Map<const Eigen::Matrix<float, Outputs, Inputs + 1, Eigen::RowMajor>> layer(rows_);
    return layer.template leftCols<Inputs>().lazyProduct(in.matrix()) + layer.col(Inputs);
  }

  /// On each row of `in`.
  template <int Cells>
  void operator()(const Eigen::Array<float, Cells, Inputs>& in, float* out) const {
    apply_dense_layer(rows_, Inputs, Outputs, Cells, in.data(), out);
  }

 private:
  static constexpr int kSize = Outputs * (Inputs + 1);
  const float* rows_;
};

/// Linear near zero, and levelling off at ±2.
inline float squash(float value) { return 2 * value / (1 + std::abs(value)); }

template <class Values>
typename Values::PlainObject squash(const Eigen::ArrayBase<Values>& values) {
  const typename Values::PlainObject plain = values;
  return 2 * plain / (1 + plain.abs());
}

template <class Values, class Weights>
float weighted_mean(const Values& values, const Weights& weights) {
  return (values * weights).sum() / (weights.sum() + 1e-6F);
}

}  // namespace dv
