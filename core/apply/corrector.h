#pragma once

#include <devignette/devignette.h>

#include "core/apply/gain_table.h"
#include "core/apply/region.h"
#include "core/falloff/falloff.h"
#include "core/frame/format.h"
#include "core/options/options.h"

namespace dv {

/// Divides a fall-off out of frames. Between calls to configure(), any threads may apply().
class Corrector {
 public:
  void configure(const Format& format, const Falloff& falloff, const Options& options);

  bool is_identity() const { return table_.is_unity() && !treatment_.show_gain; }
  const GainTable& table() const { return table_; }
  const Treatment& treatment() const { return treatment_; }
  /// How many pixels at the left of each row stay as they are.
  int untouched_columns() const;

  void apply(const devignette_frame& in, const devignette_frame& out, int slice, int slices) const;

 private:
  void copy(const devignette_frame& in, const devignette_frame& out, int plane, int right, int top,
            int bottom) const;

  Format format_;
  GainTable table_;
  Treatment treatment_;
  TransferTables tables_{Transfer::kBt1886};
  bool split_ = false;
};

}  // namespace dv
