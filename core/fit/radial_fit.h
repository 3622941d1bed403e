#pragma once

#include <span>
#include <vector>

namespace dv {

/// A place in half-diagonals from the middle of the picture.
struct Offset {
  double x = 0;
  double y = 0;
};

struct LightSample {
  Offset place;
  double weight;
  double level;  ///< The natural logarithm of the light.
};

/// Explains light as a curve around a centre, times a ramp across the picture. Samples that stand
/// out, such as dust, have next to no say.
///
/// The curve is a cubic spline in r², which makes it level and stiff at the centre, where samples
/// are few, and supple at the rim, where a hood or a barrel cuts in. One polynomial would ring.
class RadialFit {
 public:
  /// A shifted centre and a ramp can each stand in for much of the other, so a search has two
  /// places to end in. Which of them moves first decides.
  enum class Centre { kGiven, kSoughtAfterRamp, kSoughtBeforeRamp };

  /// `samples` are in the order of the picture's rows. `intervals` is of the spline.
  RadialFit(std::span<const LightSample> samples, int intervals, Offset centre, Centre freedom);

  Offset centre() const { return centre_; }

  /// Of two fits to the same `samples`.
  bool is_likelier_than(const RadialFit& other, std::span<const LightSample> samples) const;

  /// V at radius r. Past the last sample it carries on for a short way, and is then level.
  double at(double r) const;

 private:
  struct Span;
  struct Scatter;

  /// What a step may change, beside the curve.
  struct Movable {
    bool ramp;
    bool centre;
  };

  Span span_at(double r_squared) const;
  double ramp_at(Offset from_centre) const;
  void cover(std::span<const LightSample> samples);
  std::vector<double> residuals(std::span<const LightSample> samples) const;
  void improve(std::span<const LightSample> samples, const std::vector<double>& errors,
               const Scatter& scatter, Movable movable);

  int intervals_;
  double last_r_squared_ = 1;
  std::vector<double> coefficients_;
  Offset centre_;
  Offset ramp_;  ///< The share by which the light grows in a half-diagonal.
};

}  // namespace dv
