#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "core/apply/gain_table.h"
#include "core/apply/toe.h"
#include "core/apply/treatment.h"
#include "core/apply/word_curve.h"
#include "core/frame/format.h"

namespace dv {

/// A Toe for 8 bits and gains from about 1 up, as polynomials with their terms from the constant
/// up.
struct WordToe {
  static constexpr GainRange kGains{0.84F, 8};

  WordToe(const Toe& curve, GainRange gains);

  Toe toe;
  /// At the signal (1 - t) × end, the stand-in falls short of c + offset by t² times this of t².
  std::array<double, 3> shortfall{};
  /// A gain on light is k² times this of k, where k is the factor on values.
  std::array<double, 2> gain{};
};

/// What takes values to dv_shoulder, which works on light, and its result back.
struct WordShoulder {
  static constexpr int kTerms = 6;
  static constexpr float kGreatestGain = 16;
  using Polynomial = std::array<float, kTerms>;

  WordShoulder(double gamma, double greatest_gain);

  float highest_gain;
  float share_of_factor;  ///< From a factor with kWordBits of fraction to a share of the highest.
  Polynomial power;       ///< From a value to light, wherever the shoulder bends.
  Polynomial root;        ///< From the square root of a gain to the factor on values.
};

/// Whether the word path is accurate enough for a frame's depth, curve and gains, and what it needs
/// in place of the kernel's curves. It multiplies values, which are light^(1/gamma). Under a power
/// law they are the signals themselves.
class WordPlan {
 public:
  /// `curve_serial` steps when the transfer's table changes. New tables take 0.1 to 2 ms and are
  /// seldom needed. Nothing is allocated.
  void update(const Format& format, const Treatment& treatment, uint64_t curve_serial,
              std::span<const GainTable> gains, Shader shader);

  bool usable = false;
  /// Whether glsl/scaling.glsl takes the kernel's place: Y'CbCr or grey needs only one multiply.
  bool scales = false;
  double gamma = 1;
  std::optional<WordToe> toe;
  std::optional<RiseTables> rises;
  std::optional<ValueTables> values;
  std::optional<WordShoulder> shoulder;

 private:
  /// All that the plan depends on.
  struct Task {
    int transfer = 0;
    uint64_t curve_serial = 0;
    int depth = 0;
    float span = 0;
    GainRange gains;
    bool soft = false;

    bool operator==(const Task&) const = default;
  };

  bool fit(KernelTransfer transfer, const Task& task);

  std::optional<Task> task_;
};

}  // namespace dv
