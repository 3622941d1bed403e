// Transfer curves as tables of 16-bit words, small enough to look up within SIMD registers.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>

#include "core/apply/value_curve.h"

namespace dv {

/// The word path moves samples up to this many bits. Gains have as many bits of fraction.
constexpr int kWordBits = 14;
constexpr int kWordUnit = 1 << kWordBits;

/// Whether a word holds each factor on light^(1/gamma) less 1, and the difference of any two.
inline bool fits_words(GainRange gains, double gamma = 1) {
  constexpr double kGreatestFactor = 2.99;
  const double least = std::pow(gains.lowest, 1 / gamma);
  const double greatest = std::pow(gains.highest, 1 / gamma);
  return greatest < kGreatestFactor && greatest - least < kGreatestFactor - 1;
}

/// Highway's MulFixedPoint15.
constexpr int fixed_product(int word, int fraction) {
  return (static_cast<int16_t>(word) * static_cast<int16_t>(fraction) + (1 << 14)) >> 15;
}

/// A table has as many pieces as a byte shuffle reaches words.
constexpr int kPieceBits = 3;
constexpr int kPieces = 1 << kPieceBits;

/// A word for each piece: all the low bytes, then all the high ones.
struct Column {
  int16_t operator[](int piece) const {
    return static_cast<int16_t>(bytes[piece] | bytes[kPieces + piece] << 8);
  }
  void set(int piece, int word) {
    bytes[piece] = static_cast<uint8_t>(word);
    bytes[kPieces + piece] = static_cast<uint8_t>(word >> 8);
  }
  alignas(16) std::array<uint8_t, 2 * kPieces> bytes{};
};

/// A polynomial for each piece, from the constant up. Its variable is the place within the piece,
/// from -1 to 1 with 15 bits of fraction.
template <int kTerms>
struct Pieces {
  /// Exactly as the vectors compute it.
  int at(int piece, int place) const {
    int sum = 0;
    for (int k = kTerms - 1; k >= 0; --k) sum = terms[k][piece] + fixed_product(sum, place);
    return static_cast<uint16_t>(sum);
  }
  /// Moves a piece up or down, to give exactly this result.
  void pin(int piece, int place, int result) {
    terms[0].set(piece, terms[0][piece] + result - at(piece, place));
  }

  std::array<Column, kTerms> terms;
};

// Tables are for signals in which `span` stands for 1. Their fit() gives none if all that it tried
// err by more than `tolerance`.

/// For a smooth curve and a moderate gain. A boost b on light^(1/gamma) raises a signal by
/// b (linear + b quadratic). A signal's top bits name its piece in both, and the others its place.
struct RiseTables {
  static constexpr int kPieceWidth = kWordUnit / kPieces;

  static std::optional<RiseTables> fit(const CurveTrial& trial, double span, double tolerance);

  double gamma = 1;
  Pieces<3> linear;
  Pieces<2> quadratic;
};

/// Cubics of any widths, for arguments of kWordBits.
struct WordCurve {
  static constexpr int kCellBits = 10;

  int piece_of(int argument) const;
  /// The low word of the product, which wraps only between pieces.
  int place_of(int argument, int piece) const {
    return static_cast<int16_t>(argument * scales[piece]);
  }
  int at(int argument) const;

  /// Whether the pieces are made of whole cells. Then one shuffle takes the place of a search.
  bool coarse = false;
  alignas(16) std::array<uint8_t, (kWordUnit >> kCellBits)> piece_of_cell{};
  Column ends;  ///< The last argument of each piece.
  Column scales;
  Pieces<4> cubics;
};

/// A ValueCurve, for any curve. It takes twice the instructions of RiseTables.
struct ValueTables {
  /// The last argument of `encode`. The room above it is for the error of `decode`.
  static constexpr int kWhite = 0x3FC0;

  static std::optional<ValueTables> fit(const CurveTrial& trial, double span, double tolerance);

  double gamma = 1;
  WordCurve decode;  ///< To values of 16 bits.
  WordCurve encode;  ///< From values of kWordBits.
};

}  // namespace dv
