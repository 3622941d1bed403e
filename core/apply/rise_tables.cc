#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/apply/word_curve.h"
#include "core/kernel/reference.h"

namespace dv {
namespace {

/// From 0 to 1. They crowd toward both ends, where least squares would otherwise err most.
template <int kCount>
double chebyshev_node(int index) {
  return (1 - std::cos(std::numbers::pi * index / (kCount - 1))) / 2;
}

/// Fits one piece of both tables by least squares, over the gains that do not pass white.
void fit_rise_piece(const CurveTrial& trial, double span, int piece, RiseTables& tables) {
  constexpr int kSignals = 7;
  constexpr int kGains = 5;
  constexpr int kUnknowns = 5;     // The terms of `linear`, then those of `quadratic`.
  constexpr double kRidge = 1e-9;  // For a piece above white.
  using Vector = Eigen::Matrix<double, kUnknowns, 1>;
  using Matrix = Eigen::Matrix<double, kUnknowns, kUnknowns>;

  const double black = trial.transfer.black();
  const int start = piece * RiseTables::kPieceWidth;
  const double width = std::min(span * (1 - black) - start, RiseTables::kPieceWidth - 1.0);
  Matrix normal = kRidge * Matrix::Identity();
  Vector right = Vector::Zero();
  for (int i = 0; i < kSignals && width > 0; ++i) {
    const double signal = start + width * chebyshev_node<kSignals>(i);
    const double place = 2 * (signal - start) / RiseTables::kPieceWidth - 1;
    const double light = reference::dv_to_linear(black + signal / span, trial.transfer);
    const double highest =
        std::clamp<double>(trial.range.highest, 1, 1 / std::clamp(light, 1e-9, 1.0));
    const double lowest = std::min(trial.range.lowest, 1.0F);
    const double weight = signal == 0 ? 1e4 : 1;  // Black is pinned.
    for (int j = 0; j < kGains; ++j) {
      const double gain = lowest * std::pow(highest / lowest, chebyshev_node<kGains>(j));
      const double half_boost = (std::pow(gain, 1 / tables.gamma) - 1) / 2;
      const Vector terms =
          half_boost * Vector(1, place, place * place, half_boost, half_boost * place);
      const double result = reference::dv_from_linear(light * gain, trial.transfer) - black;
      normal.noalias() += weight * terms * terms.transpose();
      right += weight * terms * (span * result - signal);
    }
  }
  const Vector solution = normal.llt().solve(right);
  for (int k = 0; k < kUnknowns; ++k) {
    Column& column = k < 3 ? tables.linear.terms[k] : tables.quadratic.terms[k - 3];
    column.set(piece, static_cast<int>(std::lround(solution[k])));
  }
}

}  // namespace

std::optional<RiseTables> RiseTables::fit(const CurveTrial& trial, double span, double tolerance) {
  for (const double gamma : {3.0, 2.0}) {
    if (!fits_words(trial.range, gamma)) continue;
    RiseTables tables{gamma, {}, {}};
    for (int piece = 0; piece < kPieces; ++piece) fit_rise_piece(trial, span, piece, tables);
    tables.linear.pin(0, INT16_MIN, 0);
    tables.quadratic.pin(0, INT16_MIN, 0);

    const auto raise = [&](double signal, double factor) {
      const int word = static_cast<int>(signal * span);
      const int boost = static_cast<int>(std::lround((factor - 1) * kWordUnit));
      const int piece = word / kPieceWidth;
      const int place = word % kPieceWidth * (65536 / kPieceWidth) + INT16_MIN;
      const int slope =
          tables.linear.at(piece, place) + fixed_product(tables.quadratic.at(piece, place), boost);
      return std::min(signal + fixed_product(slope, boost) / span, 1.0 - trial.transfer.black());
    };
    if (trial.error(gamma, tolerance, std::identity(), raise) <= tolerance) return tables;
  }
  return std::nullopt;
}

}  // namespace dv
