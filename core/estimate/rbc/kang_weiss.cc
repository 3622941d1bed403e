#include "core/estimate/rbc/kang_weiss.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace dv {
namespace {

// The paper's constants.
constexpr double kDataFactor = 100;
constexpr double kMonotoneFactor = 100;
constexpr double kPeakFactor = 1e-4;
constexpr double kFocalFactor = 1e-4;
constexpr double kAlphaFactor = 1e-3;
constexpr double kInnerShare = 0.3;
constexpr int kRounds = 4;

// The solver's: Levenberg-Marquardt on reweighted squares.
constexpr int kMaxSteps = 15;
constexpr double kConverged = 1e-3;         // Relative drop in energy.
constexpr double kSmallestResidual = 1e-3;  // A quarter of a bin; keeps the weights finite.
constexpr double kShortestFocal = 0.05;     // In long sides.
constexpr int kFewestRings = 10;            // As many as there are unknowns.

/// c₀, f / W, then α.
using Parameters = Eigen::Matrix<double, 2 + KangWeiss::kOrder, 1>;
using Hessian = Eigen::Matrix<double, Parameters::RowsAtCompileTime, Parameters::RowsAtCompileTime>;

/// The energy at a point, and the quadratic that stands in for it there.
struct Expansion {
  void add(double weight, double residual, const Parameters& slope) {
    gradient += weight * residual * slope;
    hessian.noalias() += weight * slope * slope.transpose();
  }
  void add_square(double factor, double residual, const Parameters& slope) {
    energy += factor * residual * residual;
    add(2 * factor, residual, slope);
  }

  double energy = 0;
  Parameters gradient = Parameters::Zero();
  Hessian hessian = Hessian::Zero();
};

class Problem {
 public:
  explicit Problem(const RingProfile& profile) : profile_(profile) {
    const double n = profile.rings;
    const double sum_of_squares = n * (n + 1) * (2 * n + 1) / 6;
    for (int r = 1; r <= profile.rings; ++r) {
      if (r > kInnerShare * n && !std::isnan(profile.peak[r])) weights_[r] = r * r / sum_of_squares;
    }
  }

  bool has_signal() const {
    int lit = 0;
    for (int r = 1; r <= profile_.rings; ++r) lit += weights_[r] > 0 && profile_.peak[r] > 0;
    return lit >= kFewestRings;
  }

  double total_weight() const {
    double total = 0;
    for (const double weight : weights_) total += weight;
    return total;
  }

  Parameters minimise(Parameters p, double delta) const {
    Expansion here = expand(p, delta);
    double damping = 1e-3;
    for (int step = 0; step < kMaxSteps; ++step) {
      Hessian damped = here.hessian;
      damped.diagonal() *= 1 + damping;
      if (p[0] >= 1 && here.gradient[0] < 0) damped(0, 0) *= 1e12;  // c₀ rests on its bound.
      Parameters next = p - damped.ldlt().solve(here.gradient);
      next[0] = std::clamp(next[0], 0.0, 1.0);
      next[1] = std::max(next[1], kShortestFocal);
      const Expansion there = expand(next, delta);
      if (!(there.energy < here.energy)) {
        damping *= 10;
        continue;
      }
      const bool converged = there.energy > here.energy * (1 - kConverged);
      p = next;
      here = there;
      damping /= 3;
      if (converged) break;
    }
    return p;
  }

  void drop_outliers(const Parameters& p, double delta) {
    Parameters slope;
    for (int r = 1; r <= profile_.rings; ++r) {
      if (std::abs(p[0] * falloff(p, r, slope) - profile_.peak[r]) >= delta) weights_[r] = 0;
    }
  }

 private:
  /// V on a ring, and its derivatives.
  double falloff(const Parameters& p, int ring, Parameters& slope) const {
    const double tangent = ring / (p[1] * profile_.long_side);
    const double cosine2 = 1 / (1 + tangent * tangent);
    const double t = static_cast<double>(ring) / profile_.rings;
    double term = cosine2 * cosine2;
    double value = term;
    for (int i = 2; i < p.size(); ++i) {
      term *= t;
      slope[i] = -term;
      value -= p[i] * term;
    }
    slope[0] = 0;
    slope[1] = 4 * value * (1 - cosine2) / p[1];
    return value;
  }

  Expansion expand(const Parameters& p, double delta) const {
    Expansion sum;
    Parameters slope;
    Parameters inner_slope;
    Parameters peak_slope = Parameters::Zero();
    double inner = falloff(p, 0, inner_slope);
    double model_peak = 0;
    double data_peak = 0;
    for (int r = 1; r <= profile_.rings; ++r) {
      const double value = falloff(p, r, slope);
      if (value > inner) sum.add_square(kMonotoneFactor, value - inner, slope - inner_slope);
      inner = value;
      inner_slope = slope;
      if (weights_[r] == 0) continue;

      slope *= p[0];
      slope[0] = value;
      const double residual = p[0] * value - profile_.peak[r];
      const double weight = kDataFactor * weights_[r];
      sum.energy += weight * std::min(std::abs(residual), delta);
      if (std::abs(residual) < delta) {
        sum.add(weight / std::max(std::abs(residual), kSmallestResidual), residual, slope);
      }
      data_peak = std::max<double>(data_peak, profile_.peak[r]);
      if (p[0] * value > model_peak) {
        model_peak = p[0] * value;
        peak_slope = slope;
      }
    }
    sum.add_square(kPeakFactor, model_peak - data_peak, peak_slope);
    sum.add_square(kFocalFactor, p[1] - 1, Parameters::Unit(1));
    for (int i = 2; i < p.size(); ++i) sum.add_square(kAlphaFactor, p[i], Parameters::Unit(i));
    return sum;
  }

  const RingProfile& profile_;
  std::array<double, RingProfile::kMaxRings + 1> weights_{};
};

}  // namespace

double KangWeiss::at(double t) const {
  double polynomial = 0;
  for (int i = kOrder - 1; i >= 0; --i) polynomial = (polynomial + alpha[i]) * t;
  const double secant2 = 1 + t * t / (focal * focal);
  return (1 - polynomial) / (secant2 * secant2);
}

std::optional<KangWeiss> fit_kang_weiss(const RingProfile& profile) {
  Problem problem(profile);
  if (!problem.has_signal()) return std::nullopt;
  const double initial_weight = problem.total_weight();

  Parameters p = Parameters::Unit(0) + Parameters::Unit(1);
  double delta = 1;
  for (int round = 0; round < kRounds; ++round, delta /= 2) {
    p = problem.minimise(p, delta);
    problem.drop_outliers(p, delta);
  }

  KangWeiss fit;
  fit.focal = p[1] * profile.long_side / profile.rings;
  std::copy(p.begin() + 2, p.end(), fit.alpha.begin());
  fit.inlier_share = static_cast<float>(problem.total_weight() / initial_weight);
  return fit;
}

}  // namespace dv
