#include "core/apply/word_plan.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/apply/polynomial.h"

namespace dv {
namespace {

/// The error allowed in a round trip through the tables, as a signal. Rounding takes half a code of
/// 8 or 10 bits, and the gain table a tenth. Deeper formats are held to half a code of 10 in all.
double tolerance_at(int depth) {
  if (depth == 8) return 0.3 / 255;
  return (depth <= 10 ? 0.37 : 0.3) / 1023;
}

/// Rounded outward to eighths of a stop, so that a moving estimate seldom calls for new tables.
GainRange range_of(std::span<const GainTable> tables) {
  constexpr float kSteps = 8;
  constexpr float kBlack = 1e-6F;
  constexpr float kSlack = 1e-3F;  // Of a step: the gain at the centre is 1 only to rounding.
  const float lowest = std::min(tables.front().lowest(), tables.back().lowest());
  const float highest = std::max(tables.front().highest(), tables.back().highest());
  return {std::exp2(std::floor(kSteps * std::log2(std::max(lowest, kBlack)) + kSlack) / kSteps),
          std::exp2(std::ceil(kSteps * std::log2(std::max(highest, kBlack)) - kSlack) / kSteps)};
}

/// Words are read where they are usual: the low bits in planes of their own, and the high bits
/// beside interleaved chroma.
bool has_arrangement(const Format& format) {
  if (format.is_mosaic() || format.depth > 12) return false;
  if (format.depth == 8) return true;
  if (format.layout.planes == 2) return format.shift == 16 - format.depth;
  return format.shift == 0 && format.layout.planes == format.components();
}

bool suits_words(const Format& format, const Treatment& treatment, GainRange range,
                 std::span<const GainTable> gains) {
  if (!has_arrangement(format) || !format.standard_levels || treatment.show_gain) return false;
  // The rows that share chroma must lie in one band of the gain table.
  if (format.is_woven() && std::min(gains.front().step(), gains.back().step()) < 4) return false;
  const float look = gains[0].farthest_look();
  if (!fits_words({std::min(look, 1.0F), std::max(look, 1.0F)})) return false;
  return !treatment.soft || (std::ranges::none_of(gains, &GainTable::is_tinted) &&
                             range.highest <= WordShoulder::kGreatestGain);
}

WordShoulder::Polynomial power_along(double first, double last, double exponent) {
  WordShoulder::Polynomial terms{};
  std::ranges::copy(polynomial_along<WordShoulder::kTerms>(
                        first, last, [=](double x) { return std::pow(x, exponent); }),
                    terms.begin());
  return terms;
}

}  // namespace

// Both are fitted over no more than the gains need: a darker signal stays in the toe.
WordToe::WordToe(const Toe& curve, GainRange gains) : toe(curve) {
  const double highest = std::max(gains.highest, 1.5F * gains.lowest);
  const double deepest = std::pow(1 - 1 / highest, 2);
  shortfall = polynomial_along<3>(0.2 * deepest, 0.96 * deepest, [&](double t2) {
    const double root = 1 - std::sqrt(t2);
    return (root * toe.end + toe.offset - toe.joint() * std::pow(root, 1 / toe.gamma)) / t2;
  });
  const double least = std::pow(gains.lowest, 1 / toe.gamma);
  const double greatest = std::pow(highest, 1 / toe.gamma);
  gain = polynomial_along<2>(std::lerp(least, greatest, 0.12), std::lerp(least, greatest, 0.82),
                             [&](double k) { return std::pow(k, toe.gamma - 2); });
}

WordShoulder::WordShoulder(double gamma, double greatest_gain)
    : highest_gain(static_cast<float>(std::max(greatest_gain, 2.0))),
      share_of_factor(static_cast<float>(std::pow(highest_gain, -1 / gamma) / kWordUnit)),
      power(power_along(std::pow(DV_SHOULDER / highest_gain, 1 / gamma), 1, gamma)),
      root(power_along(1, std::sqrt(highest_gain), 2 / gamma)) {}

void WordPlan::update(const Format& format, const Treatment& treatment, uint64_t curve_serial,
                      std::span<const GainTable> gains, Shader shader) {
  const GainRange range = range_of(gains);
  std::optional<Task> task;
  // A GPU host asks only whether the frame scales.
  const bool wanted = shader == Shader::kCpu || treatment.is_multiply();
  if (wanted && suits_words(format, treatment, range, gains)) {
    task = {treatment.transfer, curve_serial, format.depth,
            format.luma.span,   range,        treatment.soft};
  }
  if (std::exchange(task_, task) != task) {
    toe.reset();
    rises.reset();
    values.reset();
    shoulder.reset();
    usable = task && fit(treatment.transfer, *task);
    if (usable && treatment.soft) shoulder.emplace(gamma, range.highest);
  }
  scales = usable && treatment.is_multiply() && format.layout.model != ColorModel::kRgb &&
           !gains[0].has_look() && std::ranges::none_of(gains, &GainTable::is_tinted);
}

bool WordPlan::fit(KernelTransfer transfer, const Task& task) {
  const auto [lowest, highest] = task.gains;
  gamma = transfer == DV_TABLE ? 0 : pure_gamma(static_cast<Transfer>(transfer.id));
  if (gamma != 0) return fits_words(task.gains, gamma);

  if (const auto curve = Toe::of(transfer); curve && task.depth == 8 && !task.soft &&
                                            lowest >= WordToe::kGains.lowest &&
                                            highest <= WordToe::kGains.highest) {
    toe.emplace(*curve, task.gains);
    gamma = curve->gamma;
    return true;
  }
  const CurveTrial trial(transfer, task.gains);
  const double span = std::ldexp(task.span, kWordBits - task.depth);
  // The shoulder works on values.
  if (!task.soft) rises = RiseTables::fit(trial, span, tolerance_at(task.depth));
  if (!rises) values = ValueTables::fit(trial, span, tolerance_at(task.depth));
  gamma = rises ? rises->gamma : values ? values->gamma : 1;
  return rises || values;
}

}  // namespace dv
