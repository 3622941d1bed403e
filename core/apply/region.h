// What the pixel paths are handed.
#pragma once

#include <devignette/devignette.h>

#include <algorithm>
#include <array>

#include "core/apply/gain_table.h"
#include "core/apply/treatment.h"
#include "core/apply/word_plan.h"
#include "core/frame/format.h"

namespace dv {

/// A site is the pixels in one row that share a chroma sample: two for 4:2:x, otherwise one.
/// No target handles more of them in one step.
constexpr int kMaxSites = 64;

/// Part of a frame. It starts on a site, and holds all the rows that share its chroma.
struct Region {
  const Format& format;
  const GainTable& table;
  const Treatment& treatment;
  const WordPlan& words;
  const devignette_frame& in;
  const devignette_frame& out;
  int left, right, top, bottom;

  int sites() const { return (right - left + format.layout.shift_x) >> format.layout.shift_x; }
  /// The samples of a plane's row that the region covers, and the bytes before them.
  int samples(int plane) const {
    return format.plane_samples(plane, right) - format.plane_samples(plane, left);
  }
  int offset(int plane) const { return format.plane_samples(plane, left) * format.sample_bytes(); }

  /// The upper and the lower row of a group of one or two `rows`. Where the region ends first, they
  /// are the same.
  std::array<int, 2> rows_of(int group, int rows) const {
    const bool woven = format.is_woven() && (group | 1) * 2 < bottom;
    const int upper = group * rows - (woven ? group % 2 : 0);
    const int lower = upper + (woven ? 2 : rows - 1);
    return {upper, lower < bottom ? lower : upper};
  }

  /// Whether dv_multiply stands in for dv_correct.
  bool multiplies_ycc() const {
    return treatment.is_multiply() && format.layout.model == ColorModel::kYuv;
  }

  /// Calls `work` on strips of at most so many pixels. Each path picks a width at which its scratch
  /// rows fit in the 80 KB of stack that docs/api.md promises.
  void for_each_strip(int pixels, void (*work)(const Region&)) const {
    for (Region strip = *this; strip.left < right; strip.left += pixels) {
      strip.right = std::min(strip.left + pixels, right);
      work(strip);
    }
  }
};

/// The kernel in 16-bit words. Returns false, having done nothing, if they cannot serve the region.
bool apply_in_words(const Region& region);

/// The kernel itself, for everything.
void apply_in_floats(const Region& region);

}  // namespace dv
