#include "core/apply/corrector.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/error.h"
#include "core/kernel/reference.h"

namespace dv {
namespace {

/// The error allowed in the gain table, in codes of 8 or 10 bits. Rounding takes another half.
constexpr float kTableError = 0.25F;

/// Slices start on a multiple of this, which keeps interlaced 4:2:0 rows with their chroma.
constexpr int kSliceRows = 4;

/// The tone curve that both lenses share. It is rounded, so that its table is seldom made anew.
ToneCurve tone_of(const Format& format, const Falloffs& falloffs) {
  constexpr float kSteps = 256;  // In a slope of 1. Each changes a stop of gain by a quarter code.
  if (!format.display_referred) return {};
  ToneCurve tone = blend(falloffs[0].tone, falloffs[format.parts() - 1].tone, 0.5F);
  for (float& slope : tone.slopes) slope = std::round(slope * kSteps) / kSteps;
  return tone;
}

}  // namespace

KernelTransfer Corrector::choose_transfer(const Format& format, const ToneCurve& tone) {
  const KernelTransfer recorded = format.kernel_transfer();
  if (tone != tone_ || format.transfer != format_.transfer || format.curve != format_.curve) {
    ++curve_serial_;
    tone_ = tone;
    if (!tone.is_straight()) {
      toned_.assign(recorded.black(), [&](double signal) {
        return tone.scene_light(reference::dv_to_linear(signal, recorded));
      });
    }
  }
  return tone.is_straight() ? recorded : KernelTransfer(toned_);
}

void Corrector::configure(const Format& format, const Falloffs& falloffs, const Options& options,
                          Shader shader) {
  treatment_ = {choose_transfer(format, tone_of(format, falloffs)),
                options.highlights == Highlights::kSoft, options.dither,
                options.view == View::kGain};
  format_ = format;
  split_ = options.view == View::kSplit;

  GainLaw law;
  law.exponent = options.direction == Direction::kAdd ? options.strength : -options.strength;
  law.ceiling = options.max_gain;
  law.exposure = std::exp2(options.exposure);
  law.tolerance = kTableError / (format.depth == 8 ? 255 : 1023);
  if (const double gamma = pure_gamma(format.transfer);
      gamma != 0 && treatment_.is(format.transfer) && !treatment_.soft && !treatment_.show_gain) {
    law.gamma = gamma;
    treatment_.transfer = DV_LINEAR;
  }
  law.colour = format.layout.model != ColorModel::kGray;
  law.look = treatment_.show_gain ? 0 : options.amount / 100;
  law.circular_look = options.shape == LookShape::kCircular;
  const bool linear = format.transfer == Transfer::kLinear && !format.curve;
  law.look_gamma = linear ? pure_gamma(Transfer::kGamma22) : 1;
  for (int index = 0; index < format.parts(); ++index) {
    Falloff falloff = falloffs[index];
    falloff.keep(options.correct);
    gains_[index].update(falloff, format.part(index), law);
  }
  words_.update(format, treatment_, curve_serial_, gain_tables(), shader);
}

bool Corrector::is_identity() const {
  return std::ranges::all_of(gain_tables(), &GainTable::is_unity) && !treatment_.show_gain;
}

int Corrector::untouched_columns() const {
  const int width = format_.geometry.width;
  const int shift_x = format_.layout.shift_x;
  return is_identity() ? width : split_ ? width / 2 >> shift_x << shift_x : 0;
}

void Corrector::apply(const devignette_frame& in, const devignette_frame& out, int slice,
                      int slices) const {
  format_.check(in);
  format_.check(out);
  if (slice < 0 || slice >= slices) {
    throw Error(DEVIGNETTE_ERROR_FRAME, "there is no slice ", slice, " of ", slices);
  }
  const auto [width, height, aspect] = format_.geometry;
  const int64_t groups = (height + kSliceRows - 1) / kSliceRows;
  const int top = static_cast<int>(groups * slice / slices) * kSliceRows;
  const int bottom = std::min(static_cast<int>(groups * (slice + 1) / slices) * kSliceRows, height);

  for (int plane = 0; plane < format_.layout.planes; ++plane) {
    copy(in, out, plane, untouched_columns(), top, bottom);
  }
  copy(in, out, Format::kAlphaPlane, width, top, bottom);

  if (!format_.swapped) return correct(in, out, top, bottom);
  if (is_identity()) return;
  swap(in, out, top, bottom);
  correct(out, out, top, bottom);
  swap(out, out, top, bottom);
}

void Corrector::correct(const devignette_frame& in, const devignette_frame& out, int top,
                        int bottom) const {
  for (const GainTable& table : gain_tables()) {
    const Part& part = table.part();
    const Region region{format_,
                        table,
                        treatment_,
                        words_,
                        in,
                        out,
                        std::max(untouched_columns(), part.left),
                        part.right(),
                        std::max(top, part.top),
                        std::min(bottom, part.bottom())};
    if (region.left >= region.right || region.top >= region.bottom) continue;
    if (!apply_in_words(region)) apply_in_floats(region);
  }
}

void Corrector::swap(const devignette_frame& in, const devignette_frame& out, int top,
                     int bottom) const {
  for (int plane = 0; plane < format_.layout.planes; ++plane) {
    const int samples = format_.plane_samples(plane, format_.geometry.width);
    for (int y = format_.plane_rows(plane, top); y < format_.plane_rows(plane, bottom); ++y) {
      const auto* from = reinterpret_cast<const uint16_t*>(row_of(in, plane, y));
      std::transform(from, from + samples, reinterpret_cast<uint16_t*>(row_of(out, plane, y)),
                     [](uint16_t word) { return swap_bytes(word); });
    }
  }
}

void Corrector::copy(const devignette_frame& in, const devignette_frame& out, int plane, int right,
                     int top, int bottom) const {
  if (right == 0 || in.planes[plane] == out.planes[plane]) return;
  if (in.planes[plane] == nullptr || out.planes[plane] == nullptr) return;
  const int bytes = format_.plane_samples(plane, right) * format_.sample_bytes();
  for (int y = format_.plane_rows(plane, top); y < format_.plane_rows(plane, bottom); ++y) {
    std::memcpy(row_of(out, plane, y), row_of(in, plane, y), bytes);
  }
}

}  // namespace dv
