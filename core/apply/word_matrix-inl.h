// Y'CbCr to R'G'B' and back, in words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_MATRIX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_MATRIX_INL_H
#undef DV_APPLY_WORD_MATRIX_INL_H
#else
#define DV_APPLY_WORD_MATRIX_INL_H
#endif

#include <algorithm>
#include <utility>

#include "core/apply/word_lanes-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// The layer of the gain table for each of a pixel's Channels. Those of RGB lie as in memory. Those
/// of YUV are the colour of the first chroma in memory, green, and that of the second.
inline std::array<int, 3> layers_of(const Layout& layout) {
  const auto place = [&](int index) {
    return std::pair(layout.components[index].plane, layout.components[index].offset);
  };
  std::array layers = {0, 1, 2};
  if (layout.model == ColorModel::kRgb) std::ranges::sort(layers, {}, place);
  if (layout.model == ColorModel::kYuv && place(1) < place(2)) std::ranges::reverse(layers);
  return layers;
}

/// dv_ycc_to_rgb and dv_rgb_to_ycc. They are alike for red and blue, so either may come first.
class WordMatrix {
 public:
  /// Both chroma samples, or both their colours less green.
  struct Two {
    Signed first, second;
  };

  HWY_INLINE explicit WordMatrix(const Format& format)
      : WordMatrix(format, layers_of(format.layout)[0] == 0 ? std::pair(format.kr, format.kb)
                                                            : std::pair(format.kb, format.kr)) {}

  /// Twice the distance of chroma from neutral.
  static HWY_INLINE Signed twice(Signed code) {
    return hn::Sub(hn::Add(code, code), hn::Set(kSigned, kWordUnit));
  }

  /// What chroma adds to luma.
  HWY_INLINE Channels<3> offsets(Two chroma) const {
    const Signed first = times(twice(chroma.first), half_weight_.first);
    const Signed second = times(twice(chroma.second), half_weight_.second);
    return {{first, hn::Add(times(first, green_.first), times(second, green_.second)), second}};
  }

  /// Grey has none, so it stays neutral to the last bit.
  static HWY_INLINE Two differences(const Channels<3>& colour) {
    return {hn::SaturatedSub(colour[0], colour[1]), hn::SaturatedSub(colour[2], colour[1])};
  }

  /// Luma, less green.
  HWY_INLINE Signed luma(Two differences) const {
    return hn::Add(times(differences.first, luma_.first), times(differences.second, luma_.second));
  }

  /// Adds a colour's chroma.
  HWY_INLINE void add_chroma(Two differences, Signed& first, Signed& second) const {
    const Signed y = luma(differences);
    first = hn::SaturatedAdd(first, times(hn::SaturatedSub(differences.first, y), chroma_.first));
    second =
        hn::SaturatedAdd(second, times(hn::SaturatedSub(differences.second, y), chroma_.second));
  }

 private:
  HWY_NOINLINE WordMatrix(const Format& format, std::pair<double, double> k)
      : luma_{fraction(k.first), fraction(k.second)},
        half_weight_{fraction(half_weight(format, k.first)),
                     fraction(half_weight(format, k.second))},
        green_{fraction(-k.first / (1 - k.first - k.second)),
               fraction(-k.second / (1 - k.first - k.second))},
        chroma_{fraction(0.5 / half_weight(format, k.first)),
                fraction(0.5 / half_weight(format, k.second))} {}

  static HWY_INLINE Signed fraction(double value) { return word(value * 32768); }
  /// Half of what a code of chroma adds to its colour, in codes of luma.
  static double half_weight(const Format& format, double k) {
    return (1 - k) * format.luma.span / format.chroma.span;
  }

  Two luma_, half_weight_, green_, chroma_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
