// Runs the kernel on rows of R'G'B'. Highway includes this once for each target.
#if defined(DV_APPLY_ROW_SHADER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_ROW_SHADER_INL_H
#undef DV_APPLY_ROW_SHADER_INL_H
#else
#define DV_APPLY_ROW_SHADER_INL_H
#endif

#include <limits>

#include "apply/octave_curve.h"
#include "apply/region.h"
#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// An OctaveCurve in registers.
class CurveLanes {
 public:
  /// Whether two vectors hold all the octaves.
  static constexpr bool kFits = kLanes >= OctaveCurve::kOctaves / 2;

  HWY_INLINE explicit CurveLanes(const OctaveCurve& curve)
      : scale_(curve.scale), lowest_(curve.lowest), highest_(curve.highest) {
    for (int k = 0; k < kTerms; ++k) {
      first_[k] = hn::Load(kFloats, curve.terms[k].data());
      last_[k] = hn::Load(kFloats, curve.terms[k].data() + OctaveCurve::kOctaves - kLanes);
    }
  }

  HWY_INLINE real operator()(real argument) const { return at_scaled(argument * scale_); }

  HWY_INLINE real at_scaled(real argument) const {
    const hn::RebindToSigned<Floats> ints;
    const auto bits = hn::BitCast(ints, min(max(argument, lowest_), highest_).lanes);
    const auto one = hn::BitCast(ints, hn::Set(kFloats, 1));
    const real m = hn::BitCast(kFloats, hn::OrAnd(one, bits, hn::Set(ints, 0x007FFFFF)));
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3  // These ignore an index's high bits.
    const decltype(hn::IndicesFromVec(kFloats, bits)) octave{hn::ShiftRight<23>(bits).raw};
#else
    const auto octave =
        hn::IndicesFromVec(kFloats, hn::And(hn::ShiftRight<23>(bits), hn::Set(ints, kLanes - 1)));
#endif
    const auto upper = hn::RebindMask(kFloats, hn::TestBit(bits, hn::Set(ints, kLanes << 23)));
    const auto term = [&](int k) HWY_ATTR -> real {
      const real first = hn::TableLookupLanes(first_[k], octave);
      return kLanes == OctaveCurve::kOctaves
                 ? first
                 : pick(upper, hn::TableLookupLanes(last_[k], octave), first);
    };
    return term(0) + m * (term(1) + m * (term(2) + m * (term(3) + m * term(4))));
  }

 private:
  static constexpr int kTerms = OctaveCurve::kTerms;
  real scale_, lowest_, highest_;
  hn::Vec<Floats> first_[kTerms];
  hn::Vec<Floats> last_[kTerms];
};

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

/// Each step is a loop of its own. A short loop lets the processor overlap many vectors, and one
/// long one would wait on its own results.
template <int kCapacity>
class RowShader {
 public:
  explicit RowShader(const Region& region)
      : region_(region),
        sites_(region.sites()),
        channels_(region.format.components()),
        // Floats have room above white, so nothing need be lost.
        white_(region.format.is_float() ? std::numeric_limits<float>::max() : 1.0F) {}

  /// Corrects `codes`, of which grey has only the first.
  void shade(const GainRow (&gains)[4]) {
    if (region_.treatment.is_multiply()) {
      for (int c = 0; c < channels_; ++c) multiply(codes[c], gains[c]);
    } else if (tables_suit()) {
      look_up(gains);
    } else {
      run_kernel(gains);
    }
    if (!region_.table.has_look()) return;
    const GainRow look = gains[GainTable::kLook];
    for (int c = 0; c < channels_; ++c) {
      for (int i = 0; i < sites_; i += kLanes) {
        const real code = load(codes[c] + i);
        store(dv_look({code, code, code}, look.at(i), white_).x, codes[c] + i);
      }
    }
  }

  HWY_ALIGN float codes[3][kCapacity];

 private:
  bool tables_suit() const {
    constexpr int kDeepest = 12;  // Deeper samples would show the tables' errors.
    const GainTable& table = region_.table;
    return CurveLanes::kFits && region_.format.depth <= kDeepest && !region_.treatment.show_gain &&
           !(region_.treatment.soft && table.is_tinted()) &&
           table.lowest() >= TransferTables::kLeastGain &&
           table.highest() < TransferTables::kGreatestGain;
  }

  HWY_NOINLINE void multiply(float* row, GainRow gain) const {
    const real white = white_;
    for (int i = 0, sites = sites_; i < sites; i += kLanes) {
      const real code = load(row + i);
      store(dv_finish(code, code * gain.at(i), DV_LINEAR, white), row + i);
    }
  }

  HWY_NOINLINE void run_kernel(const GainRow (&gains)[4]) {
    const Treatment treatment = region_.treatment;
    const int last = channels_ - 1;
    for (int i = 0; i < sites_; i += kLanes) {
      const vec3 gain(gains[0].at(i), gains[1].at(i), gains[2].at(i));
      const vec3 in(load(codes[0] + i), load(codes[last / 2] + i), load(codes[last] + i));
      const vec3 out =
          treatment.show_gain
              ? vec3(dv_gain_picture(gain.x), dv_gain_picture(gain.y), dv_gain_picture(gain.z))
              : dv_correct(in, gain, static_cast<int>(treatment.transfer), treatment.soft, white_);
      store(out.x, codes[0] + i);
      store(out.y, codes[1] + i);
      store(out.z, codes[2] + i);
    }
  }

  /// dv_correct by way of TransferTables, whose values are BT.1886's own code values.
  HWY_NOINLINE void look_up(const GainRow (&gains)[4]) {
    const TransferTables& tables = region_.tables;
    const bool curved = tables.transfer != Transfer::kBt1886;
    const auto& values = curved ? values_ : codes;
    for (int c = 0; curved && c < channels_; ++c) map(tables.decode, codes[c], values_[c]);

    for (int c = 0; c < channels_; ++c) {
      if (c == 0 && region_.treatment.soft) {
        roll_off(values, gains[0]);
      } else if (c == 0 || region_.table.is_tinted()) {
        take_root(gains[c]);
      }
      curved ? encode<true>(codes[c], values[c]) : encode<false>(codes[c], values[c]);
    }
  }

  HWY_NOINLINE void map(const OctaveCurve& table, const float* from, float* to) const {
    const CurveLanes curve(table);
    for (int i = 0, sites = sites_; i < sites; i += kLanes) store(curve(load(from + i)), to + i);
  }

  HWY_NOINLINE void roll_off(const float (&values)[3][kCapacity], GainRow gain) {
    const int last = channels_ - 1;
    const int sites = sites_;
    for (int i = 0; i < sites; i += kLanes) {
      store(max(load(values[0] + i), max(load(values[last / 2] + i), load(values[last] + i))),
            factors_ + i);
    }
    map(region_.tables.power, factors_, factors_);
    for (int i = 0; i < sites; i += kLanes)
      store(dv_shoulder(load(factors_ + i), gain.at(i)), factors_ + i);
    map(region_.tables.root, factors_, factors_);
  }

  HWY_NOINLINE void take_root(GainRow gain) {
    const CurveLanes root(region_.tables.root);
    for (int i = 0, sites = sites_; i < sites; i += kLanes) store(root(gain.at(i)), factors_ + i);
  }

  /// What came in above white or below black is carried over as it is.
  template <bool kCurved>
  HWY_NOINLINE void encode(float* row, const float* values) const {
    const CurveLanes curve(region_.tables.encode);
    for (int i = 0, sites = sites_; i < sites; i += kLanes) {
      const real code = load(row + i);
      const real value = (kCurved ? load(values + i) : min(code, 1.0)) * load(factors_ + i);
      const real coded = kCurved ? curve.at_scaled(value) : min(value, 1.0);
      store(pick(code > 0.0, coded + max(code - 1.0, 0.0), code), row + i);
    }
  }

  const Region& region_;
  int sites_;
  int channels_;
  float white_;
  HWY_ALIGN float values_[3][kCapacity];
  HWY_ALIGN float factors_[kCapacity];
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
