// Highway includes this once for each target.
#if defined(DV_APPLY_GAIN_BAND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_GAIN_BAND_INL_H
#undef DV_APPLY_GAIN_BAND_INL_H
#else
#define DV_APPLY_GAIN_BAND_INL_H
#endif

#include <algorithm>

#include "core/apply/gain_table.h"
#include "core/apply/region.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// One layer of the gain table, interpolated along a strip. Where a site is two pixels wide, either
/// its even and its odd pixel get a row each, called a phase, or there is one phase for the site's
/// middle.
struct GainLines {
  static constexpr int kMostSites = 640;

  /// Row `index` of the nodes, raised to one over `gamma`. The last site's gain is repeated up to
  /// padded_sites().
  HWY_NOINLINE void widen(int index, int phase, float* HWY_RESTRICT row) const {
    const hn::RebindToSigned<Floats> ints;
    const int shift = table.shift();
    const int step = table.step();
    const int first = left + phase;
    // In an odd width the last pixel stands in for its twin, and so does its gain.
    const int last = std::min(first + (sites - 1) * pitch, table.part().right() / 2 * 2);
    const float* nodes = table.nodes(layer, first >> shift, index);
    float roots[2 * kMostSites + 3 * kLanes];
    if (gamma != 1) {
      const int count = (last >> shift) - (first >> shift) + 2;
      int i = 0;
      for (; i < count; i += kLanes) store(pow(load(nodes + i), 1 / gamma), roots + i);
      store(1.0, roots + i);  // A vector is loaded from the last node too.
      nodes = roots;
    }
    const auto ramp = hn::Mul(hn::Iota(ints, 0), hn::Set(ints, pitch));
    const auto within = hn::Set(ints, step - 1);
    const real per_pixel = 1.0 / step;
    const real middle = (pitch - phases) / 2.0 / step;
    const real places =
        real(hn::ConvertTo(kFloats, ramp)) * per_pixel + middle + real(first % pitch) * per_pixel;
    const bool close = pitch <= step;  // A vector of nodes is enough for one of sites.
    const int count = padded_sites();
    const int advance = kLanes * pitch;
    int i = 0;
    int x = first;
    // Whole cells are quick.
    if (advance <= step && left / pitch * pitch % step == 0) {
      const real stride = static_cast<float>(advance) / step;
      const int last_cell = last + pitch - step;
      for (const float* cell = nodes; x <= last_cell; ++cell, x += step) {
        const real start = cell[0];
        const real rise = real(cell[1]) - start;
        real place = places;
        int at = 0;
        do {
          store(start + rise * place, row + i);
          place = place + stride;
          i += kLanes;
        } while ((at += advance) < step);
      }
    }
    for (; i < count; i += kLanes, x += advance) {
      const int column = std::min(x, last) >> shift;
      const float* cells = nodes + (column - (first >> shift));
      const auto pixels = hn::Min(hn::Add(hn::Set(ints, x), ramp), hn::Set(ints, last));
      const auto cell = hn::Sub(hn::ShiftRightSame(pixels, shift), hn::Set(ints, column));
      const auto node = [&](const float* from) HWY_ATTR -> real {
        if (!close) return hn::GatherIndex(kFloats, from, cell);
        return hn::TableLookupLanes(load(from).lanes, hn::IndicesFromVec(kFloats, cell));
      };
      const real start = node(cells);
      const real place = real(hn::ConvertTo(kFloats, hn::And(pixels, within))) * per_pixel + middle;
      store(start + (node(cells + 1) - start) * place, row + i);
    }
  }

  int padded_sites() const { return (sites + kMaxSites - 1) / kMaxSites * kMaxSites; }

  const GainTable& table;
  int layer;
  int left;
  int sites;
  int pitch;  ///< Pixels from one site to the next.
  int phases;
  double gamma = 1;
};

/// Two neighbouring rows of GainLines, for interpolation down the frame.
template <int kCapacity, int kMostPhases = 2>
class GainBand {
 public:
  explicit GainBand(const GainLines& lines) : lines_(lines) {}

  /// Moves to the band that holds pixel row y. Returns whether that is a new one.
  bool seek(int y) {
    const int index = y >> lines_.table.shift();
    if (index == index_) return false;
    const bool next = index == index_ + 1;
    if (next) top_ ^= 1;
    for (int phase = 0; phase < std::min(lines_.phases, kMostPhases); ++phase) {
      if (!next) lines_.widen(index, phase, rows_[top_][phase]);
      lines_.widen(index + 1, phase, rows_[top_ ^ 1][phase]);
    }
    index_ = index;
    return true;
  }

  /// Where row y lies between the top (0) and the bottom (1).
  float position(float y) const { return y * per_pixel_ - index_; }
  const float* top(int phase) const { return rows_[top_][phase]; }
  const float* bottom(int phase) const { return rows_[top_ ^ 1][phase]; }
  int sites() const { return lines_.padded_sites(); }

 private:
  GainLines lines_;
  float per_pixel_ = 1.0F / lines_.table.step();
  int index_ = -2;
  int top_ = 0;
  HWY_ALIGN float rows_[2][kMostPhases][kCapacity];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
