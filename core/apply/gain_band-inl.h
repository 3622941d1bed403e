// Highway includes this once for each target.
#if defined(DV_APPLY_GAIN_BAND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_GAIN_BAND_INL_H
#undef DV_APPLY_GAIN_BAND_INL_H
#else
#define DV_APPLY_GAIN_BAND_INL_H
#endif

#include <algorithm>
#include <utility>

#include "core/apply/gain_table.h"
#include "core/apply/region.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Two neighbouring rows of the gain table, widened to a gain for each pixel of a strip. Where a
/// site is two pixels wide, either its even and its odd pixel get a row each, called a phase, or
/// there is one phase for the site's middle.
template <int kCapacity, int kMostPhases = 2>
class GainBand {
 public:
  /// Sites lie `pitch` pixels apart. Their number is rounded up to a multiple of kMaxSites.
  /// The gains are raised to one over `gamma`.
  GainBand(const GainTable& table, int layer, int left, int sites, int pitch, int phases,
           double gamma = 1)
      : table_(table),
        layer_(layer),
        left_(left),
        sites_((sites + kMaxSites - 1) / kMaxSites * kMaxSites),
        valid_(sites),
        pitch_(pitch),
        phases_(phases),
        gamma_(gamma) {}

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
  float position(float y) const { return y * per_pixel_ - index_; }
  const float* top(int phase) const { return rows_[top_][phase] + kMargin; }
  const float* bottom(int phase) const { return rows_[top_ ^ 1][phase] + kMargin; }
  int sites() const { return sites_; }

 private:
  void widen(int index, int slot) {
    const int step = table_.step();
    const float* first_cell = table_.nodes(layer_, left_ >> table_.shift(), index);
    const int skipped = (left_ & (step - 1)) / pitch_;  // Sites of the first cell that lie outside.
    const int cell_sites = std::max(step / pitch_, 1);
    const int stride = std::max(pitch_ / step, 1);  // A site may be wider than a cell.
    const int valid = valid_;
    for (int phase = 0; phase < phases_; ++phase) {
      float* row = rows_[slot][phase] + kMargin;
      const float offset = phase + (pitch_ - phases_) / 2.0F;
      const real ramp = (real(hn::Iota(kFloats, 0)) * pitch_ + offset) * per_pixel_;
      const real advance = kLanes * pitch_ * per_pixel_;
      // A cell narrower than a vector spills over, and the next cell overwrites the excess.
      const float* cell = first_cell;
      for (int site = -skipped; site < valid; site += cell_sites, cell += stride) {
        const real start = cell[0];
        const real rise = real(cell[1]) - start;
        real position = ramp;
        for (int i = 0; i < cell_sites; i += kLanes, position = position + advance) {
          store(start + rise * position, row + site + i);
        }
      }
      std::fill(row + valid, row + sites_, 1.0F);
      for (int site = 0; gamma_ != 1 && site < valid; site += kLanes) {
        store(pow(load(row + site), 1 / gamma_), row + site);
      }
    }
  }

  /// Room for the parts of the first and last cell that lie outside the strip.
  static constexpr int kMargin = GainTable::kWidestStep;

  const GainTable& table_;
  int layer_, left_, sites_, valid_, pitch_, phases_;
  double gamma_;
  float per_pixel_ = 1.0F / table_.step();
  int index_ = -2;
  int top_ = 0;
  HWY_ALIGN float rows_[2][kMostPhases][kCapacity + 2 * kMargin];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
