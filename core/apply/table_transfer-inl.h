// dv_correct in words for any curve, by way of WordTables. Highway includes this once for each
// target.
#if defined(DV_APPLY_TABLE_TRANSFER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_TABLE_TRANSFER_INL_H
#undef DV_APPLY_TABLE_TRANSFER_INL_H
#else
#define DV_APPLY_TABLE_TRANSFER_INL_H
#endif

#include "core/apply/word_transfers-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// Here a piece is named by where the two bytes of its word lie in a Column.

HWY_INLINE Bytes first_piece() { return as_bytes(hn::Set(kWords, kPieces << 8)); }

/// An argument's bits from kShift up, in both bytes of its lane.
template <int kShift>
HWY_INLINE Bytes top_bits(Signed argument) {
  HWY_ALIGN static constexpr uint8_t kHighBytes[16] = {1, 1, 3,  3,  5,  5,  7,  7,
                                                       9, 9, 11, 11, 13, 13, 15, 15};
  return hn::TableLookupBytes(as_bytes(hn::ShiftRight<kShift - 8>(argument)),
                              hn::LoadDup128(kBytes, kHighBytes));
}

/// A Column in a register. A piece whose top bits are set has the word 0.
struct ColumnLanes {
  HWY_INLINE ColumnLanes(const Column& column)
      : bytes(hn::LoadDup128(kBytes, column.bytes.data())) {}
  HWY_INLINE Signed operator[](Bytes piece) const {
    return as_signed(hn::TableLookupBytesOr0(bytes, piece));
  }
  Bytes bytes;
};

/// Pieces::at().
template <size_t kTerms>
HWY_INLINE Signed evaluate(const ColumnLanes (&terms)[kTerms], Bytes piece, Signed place) {
  Signed sum = terms[kTerms - 1][piece];
  for (int k = kTerms - 2; k >= 0; --k) sum = hn::Add(terms[k][piece], times(sum, place));
  return sum;
}

/// RiseTables. A signal under black has no piece, and so no rise.
class RiseTransfer {
 public:
  RiseTransfer(const RiseTables& tables, const WordLevels& levels)
      : linear_{tables.linear.terms[0], tables.linear.terms[1], tables.linear.terms[2]},
        quadratic_{tables.quadratic.terms[0], tables.quadratic.terms[1]},
        white_(word(levels.white)) {}

  template <int kCount>
  HWY_INLINE Channels<kCount> rise(const Channels<kCount>& in,
                                   const Channels<kCount>& boosts) const {
    const auto signals =
        each([&](Signed signal) DV_INLINE_LAMBDA { return hn::Min(signal, white_); }, in);
    const auto piece_of = [](Signed signal) DV_INLINE_LAMBDA {
      return as_signed(hn::Or(top_bits<kWordBits - kPieceBits>(signal), first_piece()));
    };
    const auto raise = [&](Signed signal, Signed piece, Signed boost) DV_INLINE_LAMBDA {
      const Signed place =
          hn::Xor(hn::ShiftLeft<16 - kWordBits + kPieceBits>(signal), hn::Set(kSigned, INT16_MIN));
      const Signed slope = hn::Add(evaluate(linear_, as_bytes(piece), place),
                                   times(evaluate(quadratic_, as_bytes(piece), place), boost));
      return hn::Min(times(slope, boost), hn::SaturatedSub(white_, signal));
    };
    return each(raise, signals, each(piece_of, signals), boosts);
  }

 private:
  ColumnLanes linear_[3], quadratic_[2];
  Signed white_;
};

/// A WordCurve in registers.
template <bool kCoarse>
class CurveLanes {
 public:
  HWY_INLINE explicit CurveLanes(const WordCurve& curve)
      : terms_{curve.cubics.terms[0], curve.cubics.terms[1], curve.cubics.terms[2],
               curve.cubics.terms[3]},
        scales_(curve.scales),
        ends_(curve.ends),
        next_ends_(hn::CombineShiftRightBytes<1>(kBytes, ends_.bytes, ends_.bytes)),
        piece_of_cell_(hn::LoadDup128(kBytes, curve.piece_of_cell.data())),
        fourth_end_(hn::Set(kSigned, curve.ends[3])) {}

  HWY_INLINE Bytes piece_of(Signed argument) const {
    if constexpr (kCoarse) {
      return hn::Or(hn::TableLookupBytes(piece_of_cell_, top_bits<WordCurve::kCellBits>(argument)),
                    first_piece());
    }
    // A binary search. All bits of a true comparison are set, so each of its bytes is -1.
    const auto passes = [&](Signed end) DV_INLINE_LAMBDA {
      return as_bytes(hn::VecFromMask(kSigned, hn::Gt(argument, end)));
    };
    Bytes piece = hn::OrAnd(first_piece(), passes(fourth_end_), hn::Set(kBytes, 4));
    piece = hn::OrAnd(piece, passes(as_signed(hn::TableLookupBytes(next_ends_, piece))),
                      hn::Set(kBytes, 2));
    return hn::Sub(piece, passes(ends_[piece]));
  }

  HWY_INLINE Signed at(Signed argument, Bytes piece) const {
    return evaluate(terms_, piece, hn::Mul(argument, scales_[piece]));
  }

 private:
  ColumnLanes terms_[4], scales_, ends_;
  Bytes next_ends_, piece_of_cell_;
  Signed fourth_end_;
};

/// Takes many pixels through each table in a short loop, in which the processor overlaps their
/// vectors. In one long loop it would wait on its own results. So put() them all, correct() them,
/// and then ask for each rise().
class TableTransfer {
 public:
  static constexpr int kCapacity = 1024 / kSites;  ///< Vectors of pixels.

  TableTransfer(const ValueTables& tables, const Region& region)
      : tables_(tables),
        white_(word(WordLevels(region).white)),
        shoulder_(region.words, ValueTables::kWhite) {}

  template <int kCount>
  HWY_INLINE void put(int index, const Channels<kCount>& in, const Channels<kCount>& boosts,
                      bool tinted) {
    for (int c = 0; c < kCount; ++c) {
      put(hn::Clamp(in[c], hn::Zero(kSigned), white_), signals_[c], index);
      if (c == 0 || tinted) put(as_signed(factor_of(boosts[c])), factors_[c], index);
    }
  }

  HWY_NOINLINE void correct(int channels, int count, bool tinted) {
    if (shoulder_) roll_off(channels, count);
    const Words white_value = as_words(word(ValueTables::kWhite));
    for (int c = 0; c < channels; ++c) {
      const Row& factors = factors_[tinted ? c : 0];
      look_up(tables_.decode, signals_[c], results_[c], count,
              [&](Signed value, int i) DV_INLINE_LAMBDA {
                return as_signed(
                    hn::Min(hn::MulHigh(as_words(value), as_words(get(factors, i))), white_value));
              });
    }
    for (int c = 0; c < channels; ++c) {
      look_up(tables_.encode, results_[c], results_[c], count,
              [&](Signed result, int i)
                  DV_INLINE_LAMBDA { return hn::Sub(result, get(signals_[c], i)); });
    }
  }

  template <int kCount>
  HWY_INLINE Channels<kCount> rise(int index) const {
    if constexpr (kCount == 1)
      return {{get(results_[0], index)}};
    else
      return {{get(results_[0], index), get(results_[1], index), get(results_[2], index)}};
  }

 private:
  using Row = int16_t[kCapacity * kSites];

  static HWY_INLINE Signed get(const Row& row, ptrdiff_t index) {
    return hn::Load(kSigned, row + index * kSites);
  }
  static HWY_INLINE void put(Signed words, Row& row, ptrdiff_t index) {
    hn::Store(words, kSigned, row + index * kSites);
  }

  /// Puts then(curve(argument), index) for each vector. The search for the next one's pieces is
  /// started first, so that the processor has it to do while it waits for the multiplies.
  template <class Then>
  static HWY_INLINE void look_up(const WordCurve& curve, const Row& arguments, Row& results,
                                 int count, Then then) {
    const auto loop = [&](const auto lanes) DV_INLINE_LAMBDA {
      Bytes piece = lanes.piece_of(get(arguments, 0));
      const auto step = [&](int i, int next) DV_INLINE_LAMBDA {
        const Bytes next_piece = lanes.piece_of(get(arguments, next));
        put(then(lanes.at(get(arguments, i), piece), i), results, i);
        piece = next_piece;
      };
      for (int i = 0; i + 1 < count; ++i) step(i, i + 1);
      step(count - 1, count - 1);
    };
    curve.coarse ? loop(CurveLanes<true>(curve)) : loop(CurveLanes<false>(curve));
  }

  HWY_NOINLINE void roll_off(int channels, int count) {
    Row& peaks = results_[0];
    for (int i = 0; i < count; ++i) {
      Signed peak = get(signals_[0], i);
      for (int c = 1; c < channels; ++c) peak = hn::Max(peak, get(signals_[c], i));
      put(peak, peaks, i);
    }
    look_up(tables_.decode, peaks, peaks, count, [](Signed value, int) DV_INLINE_LAMBDA {
      return as_signed(hn::ShiftRight<16 - kWordBits>(as_words(value)));
    });
    for (int i = 0; i < count; ++i) {
      const Signed boost = hn::Sub(get(factors_[0], i), word(kWordUnit));
      put(as_signed(factor_of(shoulder_.lower(boost, get(peaks, i)))), factors_[0], i);
    }
  }

  const ValueTables& tables_;
  Signed white_;
  Shoulder shoulder_;
  HWY_ALIGN Row signals_[3];  ///< From black to white.
  HWY_ALIGN Row factors_[3];
  HWY_ALIGN Row results_[3];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
