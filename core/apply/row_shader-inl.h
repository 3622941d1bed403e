// Runs the kernel on rows of R'G'B'. Highway includes this once for each target.
#if defined(DV_APPLY_ROW_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_ROW_SHADER_INL_H
#undef DV_APPLY_ROW_SHADER_INL_H
#else
#define DV_APPLY_ROW_SHADER_INL_H
#endif

#include <limits>

#include "core/apply/curve_lanes-inl.h"
#include "core/apply/lookahead.h"
#include "core/apply/region.h"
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
///
/// The work is cut into short loops, in which the processor overlaps many vectors. In one long loop
/// it would wait on its own results.
template <int kCapacity>
class RowShader {
 public:
  RowShader(const Region& region, Lookahead& lookahead)
      : region_(region),
        lookahead_(lookahead),
        sites_(region.sites()),
        // Floats have room above white, so nothing need be lost.
        white_(region.format.is_float() ? std::numeric_limits<float>::max() : 1.0F),
        by_tables_(tables_suit(region)) {}

  /// shade() takes the colour channels' gains raised to one over this.
  double gain_gamma() const {
    return by_tables_ && !region_.treatment.soft ? region_.tables.gamma : 1;
  }

  template <class Pixels>
  void shade(const Pixels& pixels, const GainRows& gains) {
    if (region_.treatment.is_multiply()) return multiply(pixels, gains);
    if (!by_tables_) return run_kernel(pixels, gains);

    const bool curved = region_.tables.is_curved();
    const bool soft = region_.treatment.soft;
    constexpr int kChannels = Pixels::kGrey ? 1 : 3;
    curved ? decode<true>(pixels) : decode<false>(pixels);
    for (int c = 0; c < kChannels; ++c) {
      lookahead_.fetch_some();
      if (c == 0 && soft) {
        roll_off(kChannels, gains[0]);
      } else if (c == 0 || region_.table.is_tinted()) {
        spell_out(gains[c]);
      }
      if (curved) encode(values_[c]);
    }
    curved ? finish<true>(pixels, gains) : finish<false>(pixels, gains);
  }

 private:
  static bool tables_suit(const Region& region) {
    constexpr int kDeepest = 12;  // Deeper samples would show the tables' errors.
    const Treatment& treatment = region.treatment;
    const GainTable& table = region.table;
    if (!CurveLanes::kFits || region.format.depth > kDeepest) return false;
    if (treatment.is_multiply() || treatment.show_gain) return false;
    if (treatment.transfer == DV_TABLE) return false;
    return !treatment.soft || (!table.is_tinted() && table.lowest() >= TransferTables::kLeastGain &&
                               table.highest() <= TransferTables::kGreatestGain);
  }

  /// Writes result(site, gain) to each pixel, under the creative vignette.
  template <class Pixels, class Result>
  HWY_INLINE void rewrite(const Pixels& pixels, const GainRows& gains, Result result) const {
    const bool tinted = region_.table.is_tinted();
    const bool has_look = region_.table.has_look();
    const bool keep_white = tinted && !region_.treatment.show_gain;
    const real black = dv_black(region_.treatment.transfer);
    const real white = white_;
    for (int i = 0, sites = sites_; i < sites; i += kLanes) {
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
    const auto scaled = [&](real code, real gain)
                            HWY_ATTR { return dv_finish(code, code * gain, DV_LINEAR, white); };
    rewrite(pixels, gains, [&](int site, const vec3& gain) HWY_ATTR {
      const vec3 in = pixels.read(site);
      return vec3(scaled(in.x, gain.x), scaled(in.y, gain.y), scaled(in.z, gain.z));
    });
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

  // The rest is dv_correct by way of TransferTables.

  template <bool kCurved, class Pixels>
  HWY_NOINLINE void decode(Pixels pixels) {
    const CurveLanes curve(region_.tables.decode);
    const auto split = [&](real code, int c, int site) HWY_ATTR {
      const real inside = least(greatest(code, 0.0), 1.0);
      store(kCurved ? curve(inside) : inside, values_[c] + site);
      store(code - inside, excess_[c] + site);
    };
    for (int i = 0, sites = sites_; i < sites; i += kLanes) {
      const vec3 in = pixels.read(i);
      split(in.x, 0, i);
      if (Pixels::kGrey) continue;
      split(in.y, 1, i);
      split(in.z, 2, i);
    }
  }

  HWY_NOINLINE void spell_out(GainRow gain) {
    const real scale = region_.tables.encode.scale;
    for (int i = 0, sites = sites_; i < sites; i += kLanes) store(gain.at(i) * scale, factors_ + i);
  }

  HWY_NOINLINE void roll_off(int channels, GainRow gain) {
    const int sites = sites_;
    const CurveLanes power(region_.tables.power);
    for (int i = 0; i < sites; i += kLanes) {
      const real others = max(load(values_[channels / 2] + i), load(values_[channels - 1] + i));
      store(power(max(load(values_[0] + i), others)), factors_ + i);
    }
    for (int i = 0; i < sites; i += kLanes) {
      store(dv_shoulder(load(factors_ + i), gain.at(i)), factors_ + i);
    }
    const CurveLanes root(region_.tables.root);
    for (int i = 0; i < sites; i += kLanes) store(root(load(factors_ + i)), factors_ + i);
  }

  HWY_INLINE real brighten(const float* values, int site) const {
    return load(values + site) * load(factors_ + site);
  }

  HWY_NOINLINE void encode(float* values) const {
    const CurveLanes curve(region_.tables.encode);
    for (int i = 0, sites = sites_; i < sites; i += kLanes)
      store(curve.at_scaled(brighten(values, i)), values + i);
  }

  template <bool kEncoded, class Pixels>
  HWY_NOINLINE void finish(Pixels pixels, GainRows gains) const {
    rewrite(pixels, gains, [this](int site, const vec3&) HWY_ATTR {
      const auto code = [&](int c) HWY_ATTR {
        return (kEncoded ? load(values_[c] + site) : min(brighten(values_[c], site), 1.0)) +
               load(excess_[c] + site);
      };
      return vec3(code(0), code(Pixels::kGrey ? 0 : 1), code(Pixels::kGrey ? 0 : 2));
    });
  }

  const Region& region_;
  Lookahead& lookahead_;
  int sites_;
  float white_;
  bool by_tables_;
  HWY_ALIGN float values_[3][kCapacity];
  HWY_ALIGN float excess_[3][kCapacity];  ///< Above white or below black. It is carried over.
  HWY_ALIGN float factors_[kCapacity];    ///< The gains on values, times any scale for encode().
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
