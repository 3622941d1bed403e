// The one kind of layer that the single-frame network is made of.
#pragma once

#include <Eigen/Core>
#include <span>

namespace dv {

/// A column of channels for each cell of a square, row by row.
template <int Channels, int Side>
using FeatureMap = Eigen::Array<float, Channels, Side * Side>;

/// Hands out learnt weights to the layers, in the order in which those are constructed.
class WeightReader {
 public:
  explicit WeightReader(std::span<const float> weights) : rest_(weights) {}

  /// These throw if the weights were trained for another network.
  const float* take(size_t count);
  void expect_end() const;

 private:
  std::span<const float> rest_;
};

/// The vector code works on this many outputs and this many cells of a row at once.
constexpr int kOutputBlock = 32;
constexpr int kCellBlock = 5;

struct ConvolutionShape {
  int inputs, outputs, size, side;
};

/// `in` has a border of size / 2 cells.
void convolve(const ConvolutionShape& shape, const float* weights, const float* in, float* out);

/// Over Size × Size cells, with zeros beyond the edge. The weights are indexed
/// [y][x][input][output], and a bias for each output follows them.
template <int Inputs, int Outputs, int Size = 1>
class Convolution {
 public:
  explicit Convolution(WeightReader& reader)
      : weights_(reader.take((Size * Size * Inputs + 1) * size_t{Outputs})) {}

  /// On a single cell.
  Eigen::Array<float, Outputs, 1> operator()(const Eigen::Array<float, Inputs, 1>& in) const {
    static_assert(Size == 1);
    const Eigen::Map<const Eigen::Matrix<float, Outputs, Inputs + 1>> layer(weights_);
    return layer.template leftCols<Inputs>().lazyProduct(in.matrix()) + layer.col(Inputs);
  }

  /// `in` is any expression of a FeatureMap. It is evaluated into `scratch`, so may refer to `out`.
  template <class Map, int Cells>
  void operator()(const Map& in, Eigen::Array<float, Outputs, Cells>& out,
                  std::span<float> scratch) const {
    constexpr int kSide = side_of(Cells);
    constexpr int kBorder = Size / 2;
    constexpr int kPadded = kSide + 2 * kBorder;
    static_assert(Outputs % kOutputBlock == 0 && kSide % kCellBlock == 0);
    Eigen::Map<FeatureMap<Inputs, kPadded>> padded(scratch.data());
    if (kBorder > 0) padded.setZero();
    for (int y = 0; y < kSide; ++y) {
      padded.template middleCols<kSide>((y + kBorder) * kPadded + kBorder) =
          in.template middleCols<kSide>(y * kSide);
    }
    convolve({Inputs, Outputs, Size, kSide}, weights_, scratch.data(), out.data());
  }

 private:
  static constexpr int side_of(int cells) {
    int side = 1;
    while (side * side < cells) ++side;
    return side;
  }

  const float* weights_;
};

}  // namespace dv
