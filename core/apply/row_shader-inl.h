// Runs the kernel on rows of R'G'B'. Highway includes this once for each target.
#if defined(DV_APPLY_ROW_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_ROW_SHADER_INL_H
#undef DV_APPLY_ROW_SHADER_INL_H
#else
#define DV_APPLY_ROW_SHADER_INL_H
#endif

#include <limits>

#include "core/apply/region.h"
#include "core/apply/toe.h"
#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// One layer of the gain table along a row.
struct GainRow {
  HWY_INLINE real at(int site) const {
    const real start = load(top + site);
    return start + (load(bottom + site) - start) * position;
  }
  const float* top;
  const float* bottom;
  float position;
};

using GainRows = std::array<GainRow, GainTable::kLook + 1>;

/// `Pixels` offer read(site) and write(site, vec3). They come by value, as do the gains, so that
/// the compiler knows that no store changes them.
class RowShader {
 public:
  explicit RowShader(const Region& region)
      : region_(region),
        sites_(region.sites()),
        // Floats have room above white, so nothing need be lost.
        white_(region.format.is_float() ? std::numeric_limits<float>::max() : 1.0F),
        toe_(region.treatment.soft || region.treatment.show_gain
                 ? std::nullopt
                 : Toe::of(region.treatment.transfer)) {}

  /// shade() takes the colour channels' gains raised to one over this.
  double gain_gamma() const { return toe_ ? toe_->gamma : 1; }

  template <class Pixels>
  void shade(const Pixels& pixels, const GainRows& gains) const {
    if (region_.treatment.is_multiply()) return multiply(pixels, gains);
    if (toe_) return multiply_with_toe(pixels, gains, *toe_);
    run_kernel(pixels, gains);
  }

 private:
  /// Writes result(site, gain) to each pixel, under the creative vignette.
  template <class Pixels, class Result>
  HWY_INLINE void rewrite(const Pixels& pixels, const GainRows& gains, Result result) const {
    const bool tinted = !Pixels::kGrey && region_.table.is_tinted();
    const bool has_look = region_.table.has_look();
    const bool keep_white = tinted && !region_.treatment.show_gain;
    const real black = dv_black(region_.treatment.transfer);
    const real white = white_;
    const int sites = sites_;
    if (!tinted && !has_look) {
      for (int i = 0; i < sites; i += kLanes) {
        const real gain = gains[0].at(i);
        pixels.write(i, result(i, vec3(gain, gain, gain)));
      }
      return;
    }
    for (int i = 0; i < sites; i += kLanes) {
      const real first = gains[0].at(i);
      vec3 out =
          result(i, vec3(first, tinted ? gains[1].at(i) : first, tinted ? gains[2].at(i) : first));
      if (keep_white) out = dv_keep_white(pixels.read(i), out, white);
      if (has_look) out = dv_look_above(black, out, gains[GainTable::kLook].at(i), white);
      pixels.write(i, out);
    }
  }

  template <class Pixels>
  HWY_NOINLINE void multiply(Pixels pixels, GainRows gains) const {
    const real white = white_;
    const bool ycc = region_.multiplies_ycc();
    const auto scaled = [&](real code, real gain) HWY_ATTR {
      return ycc ? dv_multiply(code, gain, white) : dv_finish(code, code * gain, DV_LINEAR, white);
    };
    rewrite(pixels, gains, [&](int site, const vec3& gain) DV_INLINE_LAMBDA {
      const vec3 in = pixels.read(site);
      return vec3(scaled(in.x, gain.x), scaled(in.y, gain.y), scaled(in.z, gain.z));
    });
  }

  /// In most vectors no signal is in the toe, before or after, and no powers are needed.
  template <class Pixels>
  HWY_NOINLINE void multiply_with_toe(Pixels pixels, GainRows gains, const Toe& toe) const {
    const real white = white_;
    // A signal over this lies above the toe, before and after.
    const real end =
        toe.joint() * std::pow(std::clamp(region_.table.lowest(), 1e-6F, 1.0F), -1 / toe.gamma) -
        toe.offset;
    const real offset = toe.offset;
    const auto limited = [&](real code, real result)
                             HWY_ATTR { return min(result, max(code, white)); };
    rewrite(pixels, gains, [&](int site, const vec3& factor) DV_INLINE_LAMBDA {
      const vec3 in = pixels.read(site);
      vec3 out((in.x + offset) * factor.x - offset, (in.y + offset) * factor.y - offset,
               (in.z + offset) * factor.z - offset);
      const auto in_toe = [&](real signal)
                              HWY_ATTR { return !hn::AllFalse(kFloats, signal < end); };
      if (HWY_UNLIKELY(in_toe(min(in.x, min(in.y, in.z))))) {
        if (in_toe(in.x)) out.x = through_toe(in.x, factor.x, toe);
        if (in_toe(in.y) && !Pixels::kGrey) out.y = through_toe(in.y, factor.y, toe);
        if (in_toe(in.z) && !Pixels::kGrey) out.z = through_toe(in.z, factor.z, toe);
      }
      return vec3(limited(in.x, out.x), limited(in.y, out.y), limited(in.z, out.z));
    });
  }

  static HWY_INLINE real through_toe(real code, real factor, const Toe& toe) {
    const real stand_in = pow(code * (1 / toe.end), 1 / toe.gamma) * toe.joint();
    const real value = pick(code < toe.end, stand_in, code + toe.offset) * factor;
    const real low = pow(value * (1 / toe.joint()), toe.gamma) * toe.end;
    return pick(code > 0.0, pick(value < toe.joint(), low, value - toe.offset), code);
  }

  template <class Pixels>
  HWY_NOINLINE void run_kernel(Pixels pixels, GainRows gains) const {
    rewrite(pixels, gains,
            [&](int site, const vec3& gain) HWY_ATTR { return kernel(pixels.read(site), gain); });
  }

  HWY_NOINLINE vec3 kernel(const vec3& in, const vec3& gain) const {
    const Treatment& treatment = region_.treatment;
    if (treatment.show_gain) {
      return {dv_gain_picture(gain.x), dv_gain_picture(gain.y), dv_gain_picture(gain.z)};
    }
    return dv_correct(in, gain, treatment.transfer, treatment.soft, white_);
  }

  const Region& region_;
  int sites_;
  float white_;
  std::optional<Toe> toe_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
