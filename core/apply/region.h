// What the two pixel paths are handed.
#pragma once

#include <devignette/devignette.h>

#include <algorithm>

#include "core/apply/gain_table.h"
#include "core/apply/octave_curve.h"
#include "core/frame/format.h"

namespace dv {

/// A site is the pixels in one row that share a chroma sample: two for 4:2:x, otherwise one.
/// No target handles more of them in one step.
constexpr int kMaxSites = 64;

/// How to treat each pixel, beside its gain.
struct Treatment {
  /// Whether code values need only be multiplied by the table.
  bool is_multiply() const { return is(Transfer::kLinear) && !soft && !show_gain; }
  bool is(Transfer formula) const { return transfer == static_cast<int>(formula); }

  /// Linear too if the gain table acts on code values.
  KernelTransfer transfer = static_cast<int>(Transfer::kLinear);
  bool soft = false;
  bool dither = true;
  bool show_gain = false;
};

/// Part of a frame. It starts on a site, and holds all the rows that share its chroma.
struct Region {
  const Format& format;
  const GainTable& table;
  const Treatment& treatment;
  const TransferTables& tables;
  const devignette_frame& in;
  const devignette_frame& out;
  int left, right, top, bottom;

  int sites() const { return (right - left + format.layout.shift_x) >> format.layout.shift_x; }
  /// The samples of a plane's row that the region covers, and the bytes before them.
  int samples(int plane) const {
    return format.plane_samples(plane, right) - format.plane_samples(plane, left);
  }
  int offset(int plane) const { return format.plane_samples(plane, left) * format.sample_bytes(); }

  /// Calls `work` on strips of at most so many sites. Each path picks a width at which its scratch
  /// rows fit in the 80 KB of stack that docs/api.md promises.
  void for_each_strip(int widest, void (*work)(const Region&)) const {
    const int pixels = widest << format.layout.shift_x;
    for (Region strip = *this; strip.left < right; strip.left += pixels) {
      strip.right = std::min(strip.left + pixels, right);
      work(strip);
    }
  }
};

/// One 16-bit multiply for each sample. It serves the formats that most video comes in, and
/// returns false, having done nothing, for any other.
bool apply_fixed_point(const Region& region);

/// The kernel itself, for everything.
void apply_floating_point(const Region& region);

}  // namespace dv
