#include "core/apply/word_curve.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/apply/polynomial.h"

namespace dv {
namespace {

/// The greatest scale at which the place does not wrap from `start` to `end`.
int scale_for(int start, int end) {
  const auto turn = [](int product) { return (product + 32768) >> 16; };
  int scale = 65535 / std::max(end - start, 2);
  while (turn(start * scale) != turn(end * scale)) --scale;
  return scale;
}

/// Fits a WordCurve to a function, which it samples at 32 arguments in each octave.
class CurveFitter {
 public:
  /// `function` gives results from 0 to 65535. Those at 0 and at `last` are kept exactly, or dither
  /// would speckle black and white. `weight` says what an error of 1 in a result does to the
  /// corrected signal.
  template <class Function, class Weight>
  CurveFitter(int last, Function function, Weight weight) {
    for (int x = 0; count_ == 0 || samples_[count_ - 1].argument < last; ++count_) {
      samples_[count_] = {x, function(x), 1};
      x = std::min<int>(x + std::max(std::bit_floor<unsigned>(x) / kInOctave, 1U), last);
    }
    for (int i = 1; i < count_; ++i) {
      // Near black the slope falls steeply, so that toward the next sample is the safer one.
      const Sample& next = samples_[std::min(i + 1, count_ - 1)];
      const Sample& from = *(&next - 1);
      const double slope = (next.exact - from.exact) / (next.argument - from.argument);
      samples_[i].weight = weight(samples_[i].argument, slope);
    }
  }

  /// With nearly the least error, if that is under `tolerance`.
  std::optional<WordCurve> fit(bool coarse, double tolerance) const {
    std::optional<WordCurve> curve = fit_within(coarse, tolerance);
    for (double share = 0.85; curve && share > 0.3; share *= 0.85) {
      const auto closer = fit_within(coarse, share * tolerance);
      if (!closer) break;
      curve = closer;
    }
    return curve;
  }

 private:
  static constexpr unsigned kInOctave = 32;

  struct Sample {
    int argument;
    double exact;
    double weight;
  };

  /// Each piece is as long as the tolerance allows.
  std::optional<WordCurve> fit_within(bool coarse, double tolerance) const {
    const int grain = coarse ? 1 << WordCurve::kCellBits : 1;
    const auto next_end = [&](int index) {
      while (index < count_ - 1 && samples_[index].argument % grain != 0) ++index;
      return index;
    };
    WordCurve curve;
    curve.coarse = coarse;
    for (int piece = 0; piece < kPieces; ++piece) curve.ends.set(piece, INT16_MAX);
    for (int piece = 0, first = 0; piece < kPieces; ++piece) {
      int good = first;
      // Black and white are pinned, which takes a piece for each.
      for (int bad = piece == 0 ? count_ - 1 : count_; bad > good + 1;) {
        const int middle = (good + bad + 1) / 2;
        const int last = next_end(middle);
        if (last < bad && fit_piece(first, last, piece, curve) <= tolerance) {
          good = last;
        } else {
          bad = middle;
        }
      }
      if (good == first) break;
      fit_piece(first, good, piece, curve);
      std::fill(curve.piece_of_cell.begin() + (samples_[first].argument >> WordCurve::kCellBits),
                curve.piece_of_cell.end(), piece);
      if (good == count_ - 1) return curve;
      curve.ends.set(piece, samples_[good].argument - 1);
      first = good;
    }
    return std::nullopt;
  }

  /// One step of Remez's algorithm: the cubic whose weighted errors at five samples are equal and
  /// alternate. Returns its greatest error at any sample.
  double fit_piece(int first, int last, int piece, WordCurve& curve) const {
    constexpr std::array kShares = {0.0, 0.13, 0.48, 0.84, 1.0};
    constexpr int kNodes = kShares.size();
    const int start = samples_[first].argument;
    const int scale = scale_for(start, samples_[last].argument);
    curve.scales.set(piece, scale);
    const auto place = [&](int index) {
      return curve.place_of(start, piece) + (samples_[index].argument - start) * scale;
    };

    // A piece with too few samples borrows its neighbour's.
    const int low = std::max(std::min(first, last - (kNodes - 1)), 0);
    const int high = std::max(last, kNodes - 1);
    std::array<double, kNodes> places{};
    std::array<double, kNodes> values{};
    std::array<double, kNodes> swings{};
    for (int i = 0, node = low; i < kNodes; ++i, ++node) {
      const double argument =
          std::lerp(samples_[low].argument, samples_[high].argument, kShares[i]);
      while (node < high - (kNodes - 1 - i) && samples_[node].argument < argument) ++node;
      places[i] = place(node) / 32768.0;
      values[i] = samples_[node].exact;
      swings[i] = node == 0 || node == count_ - 1 ? 0 : (i % 2 * 2 - 1) / samples_[node].weight;
    }
    const auto through = polynomial_through(places, values);
    const auto swing = polynomial_through(places, swings);
    for (int k = 0; k < kNodes - 1; ++k) {
      const double term = through[k] - through.back() / swing.back() * swing[k];
      curve.cubics.terms[k].set(piece, static_cast<int>(std::lround(term)));
    }
    for (const int pinned : {first, last}) {
      if (pinned != 0 && pinned != count_ - 1) continue;
      curve.cubics.pin(piece, place(pinned), static_cast<int>(std::lround(samples_[pinned].exact)));
    }

    double worst = 0;
    for (int i = first; i <= last; ++i) {
      const double error = curve.cubics.at(piece, place(i)) - samples_[i].exact;
      worst = std::max(worst, std::abs(error) * samples_[i].weight);
    }
    return worst;
  }

  std::array<Sample, kInOctave*(kWordBits - 4) + 1> samples_{};
  int count_ = 0;
};

std::optional<ValueTables> make_tables(const CurveTrial& trial, double gamma, double span,
                                       double tolerance, bool coarse) {
  constexpr int kWhite = ValueTables::kWhite;
  const ValueCurve curve{trial.transfer, gamma};
  const int white = static_cast<int>(std::lround(span * curve.white()));

  // A signal may come out a little under black, so it is fitted with this much added. A value is
  // rounded down, so it stands for a little more than it says.
  constexpr int kLift = 256;
  const auto signal_of = [&](int value) {
    return kLift + (value == kWhite
                        ? white
                        : span * curve.encode((value > 0 ? value + 0.375 : 0) / kWhite));
  };
  auto encode =
      CurveFitter(kWhite, signal_of, [](int, double) { return 1.0; }).fit(coarse, tolerance * span);
  if (!encode) return std::nullopt;
  Column& constants = encode->cubics.terms[0];
  for (int piece = 0; piece < kPieces; ++piece) constants.set(piece, constants[piece] - kLift);

  const CurveFitter decoder(
      white,
      [&](int signal) { return 4 * kWhite * (signal == white ? 1 : curve.decode(signal / span)); },
      [&](int signal, double slope) { return trial.magnification(signal / span) / slope; });
  auto decode = decoder.fit(true, tolerance * span / 2);
  if (!decode) decode = decoder.fit(false, tolerance * span);
  if (!decode) return std::nullopt;
  return ValueTables{gamma, *decode, *encode};
}

}  // namespace

int WordCurve::piece_of(int argument) const {
  int piece = 0;
  while (argument > ends[piece]) ++piece;
  return piece;
}

int WordCurve::at(int argument) const {
  const int piece = piece_of(argument);
  return cubics.at(piece, place_of(argument, piece));
}

std::optional<ValueTables> ValueTables::fit(const CurveTrial& trial, double span,
                                            double tolerance) {
  // The first suits most curves. A log curve needs one that puts the end of its toe between cells.
  constexpr std::array kGammas = {4.0, 5.9, 7.0, 3.0, 2.4};
  for (const bool coarse : {true, false}) {
    for (const double gamma : kGammas) {
      if (!fits_words(trial.range, gamma)) continue;
      const auto tables = make_tables(trial, gamma, span, tolerance, coarse);
      if (!tables) continue;
      // A signal falls between words, so the nearest one's neighbour makes up the difference.
      const auto decode = [&](double signal) {
        const int word = std::max(static_cast<int>(signal * span - 0.5), 0);
        return std::lerp(tables->decode.at(word), tables->decode.at(word + 1),
                         signal * span - word);
      };
      const auto encode = [&](double value, double factor) {
        const int argument = std::min(static_cast<int>(value * factor / 4), kWhite);
        return static_cast<int16_t>(tables->encode.at(argument)) / span;
      };
      if (trial.error(gamma, tolerance, decode, encode) <= tolerance) return tables;
    }
  }
  return std::nullopt;
}

}  // namespace dv
