// What the word path reads and writes: each colour model as R'G'B', a vector of sites at a time.
// Highway includes this once for each target.
#if defined(DV_APPLY_WORD_PIXELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_PIXELS_INL_H
#undef DV_APPLY_WORD_PIXELS_INL_H
#else
#define DV_APPLY_WORD_PIXELS_INL_H
#endif

#include "core/apply/word_rows-inl.h"
#include "core/apply/word_shader-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// dv_ycc_to_rgb and dv_rgb_to_ycc, on code values of kWordBits.
class WordMatrix {
 public:
  /// Red and blue, less green. Grey has none, so it stays neutral to the last bit.
  struct Differences {
    Signed red, blue;
  };
  struct Chroma {
    Signed u, v;
  };

  HWY_INLINE explicit WordMatrix(const Format& format)
      : kr_(fraction(format.kr)),
        kb_(fraction(format.kb)),
        red_of_v_(fraction(half_weight(format, format.kr))),
        blue_of_u_(fraction(half_weight(format, format.kb))),
        green_of_red_(fraction(-format.kr / (1 - format.kr - format.kb))),
        green_of_blue_(fraction(-format.kb / (1 - format.kr - format.kb))),
        v_of_red_(fraction(0.5 / half_weight(format, format.kr))),
        u_of_blue_(fraction(0.5 / half_weight(format, format.kb))) {}

  /// What chroma adds to luma.
  HWY_INLINE Colour offsets(Chroma chroma) const {
    const Signed red = times(hn::ShiftLeft<1>(hn::Sub(chroma.v, neutral())), red_of_v_);
    const Signed blue = times(hn::ShiftLeft<1>(hn::Sub(chroma.u, neutral())), blue_of_u_);
    return {red, hn::Add(times(red, green_of_red_), times(blue, green_of_blue_)), blue};
  }

  static HWY_INLINE Differences differences(const Colour& colour) {
    return {hn::SaturatedSub(colour.r, colour.g), hn::SaturatedSub(colour.b, colour.g)};
  }

  /// Luma, less green.
  HWY_INLINE Signed luma(Differences of) const {
    return hn::Add(times(of.red, kr_), times(of.blue, kb_));
  }

  HWY_INLINE Chroma chroma(Differences of) const {
    const Signed y = luma(of);
    return {hn::Add(times(hn::SaturatedSub(of.blue, y), u_of_blue_), neutral()),
            hn::Add(times(hn::SaturatedSub(of.red, y), v_of_red_), neutral())};
  }

 private:
  static HWY_INLINE Signed neutral() { return hn::Set(kSigned, kWordUnit / 2); }
  static HWY_INLINE Signed fraction(double value) { return word(value * 32768); }
  /// Half of what a code of chroma adds to its channel, in codes of luma.
  static double half_weight(const Format& format, double k) {
    return (1 - k) * format.luma.span / format.chroma.span;
  }

  Signed kr_, kb_, red_of_v_, blue_of_u_, green_of_red_, green_of_blue_, v_of_red_, u_of_blue_;
};

// After seek() to a group of rows, each of these has count() pixels to a site. Its visit() hands
// each to `shade`, with its number, and stores what that returns. Its read() only hands them over.

class GreyWords {
 public:
  HWY_INLINE GreyWords(const StripRows<WordCoding>& rows, const Region& region)
      : black_(word(WordLevels(region).black)), y_(rows.first(0, 0)) {}

  static void seek(const StripRows<WordCoding>&) {}
  static int count() { return 1; }

  template <class Shade>
  HWY_INLINE auto read(int site, Shade shade) const {
    const Signed signal = hn::Sub(load(y_ + site), black_);
    return shade(Colour{signal, signal, signal}, 0);
  }

  template <class Shade>
  HWY_INLINE void visit(int site, Shade shade) const {
    store(hn::Add(read(site, shade).r, black_), y_ + site);
  }

 private:
  Signed black_;
  int16_t* y_;
};

class RgbWords {
 public:
  HWY_INLINE RgbWords(const StripRows<WordCoding>& rows, const Region& region)
      : black_(word(WordLevels(region).black)),
        r_(rows.component(0)),
        g_(rows.component(1)),
        b_(rows.component(2)) {}

  static void seek(const StripRows<WordCoding>&) {}
  static int count() { return 1; }

  template <class Shade>
  HWY_INLINE auto read(int site, Shade shade) const {
    return shade(Colour{hn::Sub(load(r_ + site), black_), hn::Sub(load(g_ + site), black_),
                        hn::Sub(load(b_ + site), black_)},
                 0);
  }

  template <class Shade>
  HWY_INLINE void visit(int site, Shade shade) const {
    const Colour out = read(site, shade);
    store(hn::Add(out.r, black_), r_ + site);
    store(hn::Add(out.g, black_), g_ + site);
    store(hn::Add(out.b, black_), b_ + site);
  }

 private:
  Signed black_;
  int16_t *r_, *g_, *b_;
};

/// A pixel takes the chroma of its site, and the site gets the mean of the results. Pixel number
/// 2 × row + phase is the one in that row and phase.
class YuvWords {
 public:
  HWY_INLINE YuvWords(const StripRows<WordCoding>& rows, const Region& region)
      : black_(word(WordLevels(region).black)),
        share_(hn::Zero(kSigned)),
        matrix_(region.format),
        u_(rows.component(1)),
        v_(rows.component(2)) {}

  HWY_INLINE void seek(const StripRows<WordCoding>& rows) {
    count_ = rows.rows() * rows.phases();
    share_ = fixed_position(1.0F / count_);
    for (int pixel = 0; pixel < count_; ++pixel) y_[pixel] = rows.first(pixel / 2, pixel % 2);
  }
  int count() const { return count_; }

  template <class Shade>
  HWY_INLINE void read(int site, Shade shade) const {
    const Colour offset = matrix_.offsets({load(u_ + site), load(v_ + site)});
    const auto hand_over = [&](int pixel) DV_INLINE_LAMBDA {
      const Signed y = hn::Sub(load(y_[pixel] + site), black_);
      shade(Colour{hn::Add(y, offset.r), hn::Add(y, offset.g), hn::Add(y, offset.b)}, pixel);
    };
    for (int even = 0; even < count_; even += 2) {
      hand_over(even);
      if (count_ > 1) hand_over(even + 1);
    }
  }

  template <class Shade>
  HWY_INLINE void visit(int site, Shade shade) const {
    WordMatrix::Differences mean{hn::Zero(kSigned), hn::Zero(kSigned)};
    read(site, [&](const Colour& in, int pixel) DV_INLINE_LAMBDA {
      const Colour out = shade(in, pixel);
      const auto differences = WordMatrix::differences(out);
      store(hn::SaturatedAdd(hn::Add(out.g, black_), matrix_.luma(differences)), y_[pixel] + site);
      mean.red = hn::SaturatedAdd(mean.red, times(differences.red, share_));
      mean.blue = hn::SaturatedAdd(mean.blue, times(differences.blue, share_));
    });
    const auto chroma = matrix_.chroma(mean);
    store(chroma.u, u_ + site);
    store(chroma.v, v_ + site);
  }

 private:
  Signed black_;
  Signed share_;  ///< Of a pixel in its site.
  WordMatrix matrix_;
  int count_ = 0;
  int16_t* y_[4] = {};
  int16_t *u_, *v_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
