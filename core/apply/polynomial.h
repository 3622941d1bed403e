#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

namespace dv {

/// The terms, from the constant up, of the polynomial that has these values at these nodes.
template <size_t kTerms>
std::array<double, kTerms> polynomial_through(const std::array<double, kTerms>& nodes,
                                              std::array<double, kTerms> values) {
  // Newton's divided differences, then his form multiplied out.
  for (size_t order = 1; order < kTerms; ++order) {
    for (size_t i = kTerms - 1; i >= order; --i) {
      values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - order]);
    }
  }
  for (size_t order = kTerms - 1; order-- > 0;) {
    for (size_t i = order; i < kTerms - 1; ++i) values[i] -= nodes[order] * values[i + 1];
  }
  return values;
}

/// A polynomial that is close to `function` from `first` to `last`, and equal to it at both.
template <size_t kTerms, class Function>
std::array<double, kTerms> polynomial_along(double first, double last, Function function) {
  std::array<double, kTerms> nodes{};
  std::array<double, kTerms> values{};
  for (size_t i = 0; i < kTerms; ++i) {  // Chebyshev-Lobatto nodes.
    nodes[i] = std::lerp(first, last, (1 - std::cos(std::numbers::pi * i / (kTerms - 1))) / 2);
    values[i] = function(nodes[i]);
  }
  return polynomial_through(nodes, values);
}

}  // namespace dv
