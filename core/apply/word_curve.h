// Transfer curves as tables of 16-bit words, small enough to look up within SIMD registers.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/apply/value_curve.h"

namespace dv {

/// The word path moves samples up to this many bits. Gains have as many bits of fraction.
constexpr int kWordBits = 14;
constexpr int kWordUnit = 1 << kWordBits;

/// A word holds a factor less 1, and the difference of any two factors, if all lie under this.
constexpr double kGreatestFactor = 2.99;
constexpr bool fits_words(double least, double greatest) {
  return greatest < kGreatestFactor && greatest - least < kGreatestFactor - 1;
}

/// A cubic for each of eight pieces, which is as many words as a byte shuffle reaches. Arguments
/// have kWordBits.
struct WordCurve {
  static constexpr int kPieceBits = 3;
  static constexpr int kPieces = 1 << kPieceBits;
  static constexpr int kTerms = 4;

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

  // Exactly as the vectors compute them.
  int piece_of(int argument) const;
  int at(int argument) const { return at(argument, piece_of(argument)); }
  int at(int argument, int piece) const;
  /// Moves a piece up or down, to give exactly this result.
  void pin(int argument, int result);

  /// Whether the pieces are equally wide. Then an argument's top bits name its piece.
  bool even = false;
  Column ends;  ///< The last argument of each piece.
  /// The place within a piece is (argument - middle) × scale, from -1 to 1 with 15 bits of
  /// fraction.
  Column middles, scales;
  std::array<Column, kTerms> terms;  ///< From the constant up.
};

/// A ValueCurve for the word path.
struct WordTables {
  /// For signals in which `span` stands for 1. There are none if all that were tried err by more
  /// than `tolerance`.
  static std::optional<WordTables> fit(const CurveTrial& trial, double span, double tolerance);

  double gamma = 1;
  int white_value = 0;  ///< The last argument of `encode`.
  WordCurve decode;     ///< To values of 16 bits.
  WordCurve encode;     ///< From values of kWordBits.
};

}  // namespace dv
