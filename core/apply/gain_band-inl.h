// Highway includes this once for each target.
#if defined(DV_APPLY_GAIN_BAND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_GAIN_BAND_INL_H
#undef DV_APPLY_GAIN_BAND_INL_H
#else
#define DV_APPLY_GAIN_BAND_INL_H
#endif

#include <algorithm>
#include <utility>

#include "apply/gain_table.h"
#include "apply/region.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Two neighbouring rows of the gain table, widened to a gain for each pixel of a strip. Where a
/// site holds two pixels, the even and the odd ones get a row each, called a phase.
class GainBand {
 public:
  /// `sites` is rounded up to a multiple of kMaxSites.
  GainBand(const GainTable& table, int left, int sites, int phases)
      : table_(table),
        left_(left),
        sites_((sites + kMaxSites - 1) / kMaxSites * kMaxSites),
        valid_(sites),
        phases_(phases) {}

  /// Moves to the band that holds pixel row y. Returns whether that is a new one.
  bool seek(int y) {
    const int index = y >> table_.shift();
    if (index == index_) return false;
    if (index == index_ + 1) {
      top_ ^= 1;
    } else {
      widen(index, top_);
    }
    widen(index + 1, top_ ^ 1);
    index_ = index;
    return true;
  }

  /// Where row y lies between the top (0) and the bottom (1).
  float position(int y) const {
    return static_cast<float>(y - index_ * table_.step()) / table_.step();
  }
  const float* top(int phase) const { return rows_[top_][phase]; }
  const float* bottom(int phase) const { return rows_[top_ ^ 1][phase]; }
  int sites() const { return sites_; }

 private:
  void widen(int index, int slot) {
    const float* nodes = table_.row(index);
    const int shift = table_.shift();
    const int step = table_.step();
    const float per_pixel = 1.0F / step;
    const real ramp = real(hn::Iota(kFloats, 0)) * phases_;
    for (int phase = 0; phase < phases_; ++phase) {
      float* row = rows_[slot][phase];
      // A cell narrower than a vector spills over, and the next cell overwrites the excess.
      for (int site = 0; site < valid_;) {
        const int x = left_ + site * phases_ + phase;
        const float* cell = nodes + (x >> shift);
        const int offset = x & (step - 1);
        const real slope = (cell[1] - cell[0]) * per_pixel;
        store(real(cell[0]) + slope * (ramp + static_cast<float>(offset)), row + site);
        site += std::min(kLanes, (step - offset + phases_ - 1) >> (phases_ - 1));
      }
      std::fill(row + valid_, row + sites_, 1.0F);
    }
  }

  const GainTable& table_;
  int left_, sites_, valid_, phases_;
  int index_ = -2;
  int top_ = 0;
  HWY_ALIGN float rows_[2][2][kStripSites + kMaxSites];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
