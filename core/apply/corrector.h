#pragma once

#include <devignette/devignette.h>

#include <array>
#include <cstdint>
#include <span>

#include "core/apply/gain_table.h"
#include "core/apply/region.h"
#include "core/falloff/falloff.h"
#include "core/frame/format.h"
#include "core/options/options.h"

namespace dv {

/// Divides a fall-off out of frames. Between calls to configure(), any threads may apply().
class Corrector {
 public:
  Corrector() = default;
  Corrector(const Corrector&) = delete;
  Corrector& operator=(const Corrector&) = delete;

  void configure(const Format& format, const Falloffs& falloffs, const Options& options,
                 Shader shader = Shader::kCpu);

  bool is_identity() const;
  /// One for each part of the frame.
  std::span<const GainTable> gain_tables() const {
    return std::span(gains_).first(format_.parts());
  }
  /// Steps whenever those tables change.
  uint64_t gain_serial() const { return gains_[0].serial() + gains_[1].serial(); }
  const Treatment& treatment() const { return treatment_; }
  /// Whether glsl/scaling.glsl takes the kernel's place.
  bool scales() const { return words_.scales; }
  /// Steps whenever the table of the treatment's transfer changes.
  uint64_t curve_serial() const { return curve_serial_; }
  /// How many pixels at the left of each row stay as they are.
  int untouched_columns() const;

  void apply(const devignette_frame& in, const devignette_frame& out, int slice, int slices) const;

 private:
  /// The curve from code values to the scene's light.
  KernelTransfer choose_transfer(const Format& format, const ToneCurve& tone);
  /// For rows in the machine's byte order, which is all that the pixel paths know.
  void correct(const devignette_frame& in, const devignette_frame& out, int top, int bottom) const;
  void swap(const devignette_frame& in, const devignette_frame& out, int top, int bottom) const;
  void copy(const devignette_frame& in, const devignette_frame& out, int plane, int right, int top,
            int bottom) const;

  Format format_;
  std::array<GainTable, kMostParts> gains_;
  Treatment treatment_;
  WordPlan words_;
  ToneCurve tone_;
  ResponseCurve toned_;  ///< The format's curve and `tone_` in one, unless that is straight.
  uint64_t curve_serial_ = 1;
  bool split_ = false;
};

}  // namespace dv
