#include "core/apply/word_curve.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/apply/polynomial.h"

namespace dv {
namespace {

constexpr int kPieces = WordCurve::kPieces;
constexpr int kTerms = WordCurve::kTerms;
constexpr int kEvenWidth = kWordUnit / kPieces;

/// The decoded value of white. The room above it is for the table's error.
constexpr double kWhiteValue = 0xFF00;

/// Highway's MulFixedPoint15.
int multiply(int word, int fraction) {
  return (static_cast<int16_t>(word) * static_cast<int16_t>(fraction) + (1 << 14)) >> 15;
}

/// Fits a WordCurve to a function, which it samples at 32 arguments in each octave.
class CurveFitter {
 public:
  /// `function` gives results from 0 to 65535, and exactly `function(0)` is kept. `weight` says
  /// what an error of 1 in a result does to the corrected signal.
  template <class Function, class Weight>
  CurveFitter(int last, Function function, Weight weight) {
    for (int x = 0; count_ == 0 || samples_[count_ - 1].argument < last; ++count_) {
      samples_[count_] = {x, function(x), 1};
      x = std::min<int>(x + std::max(std::bit_floor<unsigned>(x) / kInOctave, 1U), last);
    }
    for (int i = 1; i < count_; ++i) {
      const Sample& before = samples_[i - 1];
      Sample& sample = samples_[i];
      const double slope = (sample.exact - before.exact) / (sample.argument - before.argument);
      sample.weight = weight(sample.argument, slope);
    }
  }

  std::optional<WordCurve> evenly(double tolerance) const {
    WordCurve curve;
    curve.even = true;
    for (int piece = 0, first = 0; first < count_ - 1; ++piece) {
      int last = first;
      while (last < count_ - 1 && samples_[last].argument < (piece + 1) * kEvenWidth) ++last;
      if (!(fit_piece(first, last, piece, curve) <= tolerance)) return std::nullopt;
      first = last;
    }
    return curve;
  }

  /// Each piece is as long as the tolerance allows.
  std::optional<WordCurve> freely(double tolerance) const {
    WordCurve curve;
    for (int piece = 0; piece < kPieces; ++piece) curve.ends.set(piece, INT16_MAX);
    for (int piece = 0, first = 0; piece < kPieces; ++piece) {
      int good = first;
      // Black and white are pinned, which takes a piece for each.
      for (int bad = piece == 0 ? count_ - 1 : count_; bad > good + 1;) {
        const int last = (good + bad + 1) / 2;
        (fit_piece(first, last, piece, curve) <= tolerance ? good : bad) = last;
      }
      if (good == first) break;
      fit_piece(first, good, piece, curve);
      if (good == count_ - 1) return curve;
      first = good;
    }
    return std::nullopt;
  }

 private:
  static constexpr unsigned kInOctave = 32;

  struct Sample {
    int argument;
    double exact;
    double weight;
  };

  /// Lays a cubic through two samples and two between them. Returns its greatest error.
  double fit_piece(int first, int last, int piece, WordCurve& curve) const {
    const int start = samples_[first].argument;
    const int end = curve.even ? start + kEvenWidth - 1 : samples_[last].argument;
    const int half = curve.even ? kEvenWidth / 2 : (end - start + 3) / 2;
    const int scale = 32768 / half;
    curve.ends.set(piece, end);
    curve.middles.set(piece, start + half);
    curve.scales.set(piece, scale);

    // A piece with too few samples borrows its neighbour's.
    const int low = std::max(std::min(first, last - (kTerms - 1)), 0);
    const int high = std::max(last, kTerms - 1);
    const auto node_after = [&](int node, double share, int last_allowed) {
      const double argument = std::lerp(samples_[low].argument, samples_[high].argument, share);
      for (++node; node < last_allowed && samples_[node].argument < argument;) ++node;
      return node;
    };
    const int second = node_after(low, 0.25, high - 2);
    const std::array nodes = {low, second, node_after(second, 0.72, high - 1), high};
    std::array<double, kTerms> places{};
    std::array<double, kTerms> values{};
    for (int i = 0; i < kTerms; ++i) {
      places[i] = (samples_[nodes[i]].argument - start - half) * scale / 32768.0;
      values[i] = samples_[nodes[i]].exact;
    }
    const auto terms = polynomial_through(places, values);
    for (int k = 0; k < kTerms; ++k)
      curve.terms[k].set(piece, static_cast<int>(std::lround(terms[k])));
    if (piece == 0) curve.pin(0, static_cast<int>(samples_[0].exact));

    double worst = 0;
    for (int i = first; i <= last && samples_[i].argument <= end; ++i) {
      const Sample& sample = samples_[i];
      worst = std::max(worst,
                       std::abs(curve.at(sample.argument, piece) - sample.exact) * sample.weight);
    }
    return worst;
  }

  std::array<Sample, kInOctave*(kWordBits - 4) + 1> samples_{};
  int count_ = 0;
};

/// With even pieces if they will do, since they are faster. Otherwise with nearly the least error.
std::optional<WordCurve> fit_curve(const CurveFitter& fitter, double tolerance, bool only_even) {
  if (only_even) return fitter.evenly(tolerance);
  std::optional<WordCurve> curve = fitter.evenly(tolerance / 2);
  for (double share = 0.25; !curve && share < 1; share *= 1.2) {
    curve = fitter.freely(share * tolerance);
  }
  return curve;
}

std::optional<WordTables> make_tables(const CurveTrial& trial, double gamma, double span,
                                      double tolerance, bool only_even) {
  const ValueCurve curve{trial.transfer, gamma};
  const int white = static_cast<int>(std::lround(span * curve.white()));
  const CurveFitter decoder(
      white, [&](int signal) { return kWhiteValue * curve.decode(signal / span); },
      [&](int signal, double slope) { return trial.magnification(signal / span) / slope; });
  const auto decode = fit_curve(decoder, tolerance * span, only_even);
  if (!decode) return std::nullopt;

  // A signal may come out a little under black, so it is fitted with this much added. A value is
  // rounded down, so it stands for a little more than it says.
  constexpr int kLift = 256;
  const int white_value = decode->at(white) / 4;
  const CurveFitter encoder(
      white_value,
      [&](int value) {
        return kLift + span * curve.encode((value > 0 ? 4 * value + 1.5 : 0) / kWhiteValue);
      },
      [](int, double) { return 1.0; });
  auto encode = fit_curve(encoder, tolerance * span, only_even);
  if (!encode) return std::nullopt;
  for (int piece = 0; piece < kPieces; ++piece) {
    encode->terms[0].set(piece, encode->terms[0][piece] - kLift);
  }
  encode->pin(white_value, white);  // To the last bit, or dither would speckle it.
  return WordTables{gamma, white_value, *decode, *encode};
}

}  // namespace

int WordCurve::piece_of(int argument) const {
  if (even) return argument / kEvenWidth;
  int piece = 0;
  for (int step = kPieces / 2; step > 0; step /= 2) {
    if (argument > ends[piece + step - 1]) piece += step;
  }
  return piece;
}

int WordCurve::at(int argument, int piece) const {
  const int place = (argument - middles[piece]) * scales[piece];
  int sum = 0;
  for (int k = kTerms - 1; k >= 0; --k) sum = terms[k][piece] + multiply(sum, place);
  return static_cast<uint16_t>(sum);
}

void WordCurve::pin(int argument, int result) {
  const int piece = piece_of(argument);
  terms[0].set(piece, terms[0][piece] + result - at(argument));
}

std::optional<WordTables> WordTables::fit(const CurveTrial& trial, double span, double tolerance) {
  for (const bool only_even : {true, false}) {
    for (const double gamma : {2.4, 2.0, 3.0, 1.75, 4.0, 1.5, 1.25}) {
      const auto [lowest, highest] = trial.range;
      if (!fits_words(std::pow(lowest, 1 / gamma), std::pow(highest, 1 / gamma))) continue;
      const auto tables = make_tables(trial, gamma, span, tolerance, only_even);
      if (!tables) continue;
      // A signal falls between words, so the nearest one's neighbour makes up the difference.
      const auto decode = [&](double signal) {
        const int word = std::max(static_cast<int>(signal * span - 0.5), 0);
        return std::lerp(tables->decode.at(word), tables->decode.at(word + 1),
                         signal * span - word);
      };
      const auto encode = [&](double value, double factor) {
        const int argument = std::min(static_cast<int>(value * factor / 4), tables->white_value);
        return static_cast<int16_t>(tables->encode.at(argument)) / span;
      };
      if (trial.error(gamma, tolerance, decode, encode) <= tolerance) return tables;
    }
  }
  return std::nullopt;
}

}  // namespace dv
