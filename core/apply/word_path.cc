// The kernel in 16-bit words, which are twice as many to a vector as floats: unpack the rows that
// share chroma, shade each pixel, pack.
#include <array>

#include "core/apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/apply/word_path.cc"
#include <hwy/foreach_target.h>

#include "core/apply/gain_band-inl.h"
#include "core/apply/word_batch-inl.h"
#include "core/apply/word_pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
bool shade_in_words(const Region&) { return false; }
#else
namespace {

/// Two neighbouring rows of GainLines, as boosts. The lines reach a vector past the strip.
class WordBand {
 public:
  explicit WordBand(const GainLines& lines) : lines_(lines) {}

  /// Moves to the band between rows `index` and `index` + 1 of the nodes.
  void seek(int index) {
    if (index == index_) return;
    if (index != index_ + 1) descend_to(index, true);
    descend_to(index + 1, false);
    index_ = index;
  }

  /// `height` runs from the bottom of the band to its top.
  HWY_INLINE Signed at(int phase, int site, Signed height) const {
    return hn::Sub(load(bottom_[phase] + site), times(load(rise_[phase] + site), height));
  }

 private:
  HWY_NOINLINE void descend_to(int index, bool afresh) {
    HWY_ALIGN float gains[kWordStripSites + kMaxSites];
    lines_.widen(index, 0, gains);
    const auto put = [&](int phase, int site, Words words) HWY_ATTR {
      const Signed next = as_signed(words);
      if (!afresh) store(hn::Sub(next, load(bottom_[phase] + site)), rise_[phase] + site);
      store(next, bottom_[phase] + site);
    };
    const int sites = lines_.sites - kSites;
    for (int i = 0; i < sites; i += kSites) put(0, i, to_words(gains + i, 1, kWordUnit));
    if (lines_.pitch == 1) return;
    // Nodes lie on even pixels, so an odd pixel's gain is the mean of its neighbours'.
    for (int i = 0; i < sites; i += kSites) {
      const Signed next = as_signed(to_words(gains + i + 1, 1, kWordUnit));
      const Signed even = load(bottom_[0] + i);
      put(1, i, as_words(hn::Add(even, hn::ShiftRight<1>(hn::Sub(next, even)))));
    }
  }

  GainLines lines_;
  int index_ = -2;
  HWY_ALIGN int16_t bottom_[2][kWordStripSites];
  HWY_ALIGN int16_t rise_[2][kWordStripSites];
};

/// Its loops work on copies of what they need, so that the compiler knows that no store changes it.
class WordStrip {
 public:
  explicit WordStrip(const Region& region)
      : region_(region),
        rows_(region),
        bands_{band(0), band(1), band(2), band(GainTable::kLook)},
        batch_(region, rows_.lookahead()) {}

  template <class Pixels, bool kTinted>
  HWY_NOINLINE void run() {
    const WordLevels levels(region_);
    const WordShader shader(levels, region_.table.lowest());
    const WordPlan& plan = region_.words;
    if (plan.tables || plan.shoulder) {
      for_each_group<Pixels>([&](const Pixels& pixels)
                                 HWY_ATTR { shade_batches<kTinted>(pixels, shader); });
    } else if (plan.toe) {
      const ToeShader toe(*plan.toe, levels);
      shade<Pixels, kTinted>(shader, [=](const Colour& in, const Colour& boost)
                                         DV_INLINE_LAMBDA { return toe(in, boost, kTinted); });
    } else {
      shade<Pixels, kTinted>(shader, [](const Colour& in, const Colour& boost) DV_INLINE_LAMBDA {
        return Colour{WordShader::multiply(in.r, boost.r), WordShader::multiply(in.g, boost.g),
                      WordShader::multiply(in.b, boost.b)};
      });
    }
  }

 private:
  WordBand band(int layer) const {
    return WordBand({region_.table, layer, region_.left, region_.sites() + kSites, rows_.phases(),
                     rows_.phases(), layer == GainTable::kLook ? 1 : region_.words.gamma});
  }

  template <class Pixels, class Work>
  HWY_INLINE void for_each_group(Work work) {
    const GainTable& table = region_.table;
    Pixels pixels(rows_, region_);
    while (rows_.unpack_next()) {
      const int index = rows_.y(0) >> table.shift();
      for (int c = 0; c < (table.is_tinted() ? 3 : 1); ++c) bands_[c].seek(index);
      if (table.has_look()) bands_[GainTable::kLook].seek(index);
      for (int pixel = 0; pixel < 4; ++pixel) {
        const int above = ((index + 1) << table.shift()) - rows_.y(pixel / 2);
        const int height = std::min(above << (15 - table.shift()), INT16_MAX);
        store(hn::Set(kSigned, static_cast<int16_t>(height)), heights_[pixel]);
      }
      pixels.seek(rows_);
      work(pixels);
      rows_.pack();
    }
  }

  HWY_INLINE Signed boost(int layer, int site, int pixel) const {
    return bands_[layer].at(pixel & 1, site, load(heights_[pixel]));
  }

  HWY_INLINE Colour boosts(int site, int pixel, bool tinted) const {
    const Signed first = boost(0, site, pixel);
    if (!tinted) return {first, first, first};
    return {first, boost(1, site, pixel), boost(2, site, pixel)};
  }

  /// Rewrites the sites from `first` up to `end` with corrected(signal, site, pixel). Under a tint
  /// that may pass white.
  template <bool kTinted, class Pixels, class Corrected>
  HWY_INLINE void rewrite(const Pixels pixels, const WordShader shader, int first, int end,
                          Corrected corrected) {
    const bool has_look = has_look_;
    const bool brightens = brightens_;
    const bool fetches = !region_.words.tables;
    for (int site = first; site < end; site += kSites) {
      if (fetches) rows_.lookahead().fetch_some();
      pixels.visit(site, [&](const Colour& in, int pixel) DV_INLINE_LAMBDA {
        Colour out = corrected(in, site, pixel);
        if (kTinted) out = shader.keep_white(out, in);
        if (has_look) out = shader.look(out, boost(GainTable::kLook, site, pixel), brightens);
        return out;
      });
    }
  }

  template <class Pixels, bool kTinted, class Correct>
  HWY_INLINE void shade(const WordShader& shader, Correct correct) {
    for_each_group<Pixels>([&](const Pixels& pixels) HWY_ATTR {
      rewrite<kTinted>(pixels, shader, 0, region_.sites(),
                       [&](const Colour& in, int site, int pixel) DV_INLINE_LAMBDA {
                         const Colour out = correct(in, boosts(site, pixel, kTinted));
                         return kTinted ? out : shader.limit(out, in);
                       });
    });
  }

  template <bool kTinted, class Pixels>
  HWY_INLINE void shade_batches(const Pixels pixels, const WordShader& shader) {
    const int at_once = WordBatch::kCapacity / pixels.count();
    for (int first = 0, sites = region_.sites(); first < sites; first += at_once) {
      const int end = std::min(first + at_once, sites);
      int put = 0;
      for (int site = first; site < end; site += kSites) {
        pixels.read(site, [&](const Colour& in, int pixel) DV_INLINE_LAMBDA {
          batch_.put(put, in, boosts(site, pixel, kTinted), kTinted);
          put += kSites;
        });
      }
      batch_.correct(shader, put);
      int got = -kSites;
      rewrite<kTinted>(pixels, shader, first, end,
                       [&](const Colour&, int, int) HWY_ATTR { return batch_.get(got += kSites); });
    }
  }

  const Region& region_;
  bool has_look_ = region_.table.has_look();
  bool brightens_ = region_.table.farthest_look() > 1;
  StripRows<WordCoding> rows_;
  WordBand bands_[4];
  WordBatch batch_;
  HWY_ALIGN int16_t heights_[4][kSites];  ///< In their band, of each pixel of a site.
};

void shade_word_strip(const Region& region) {
  WordStrip strip(region);
  const ColorModel model = region.format.layout.model;
  if (region.table.is_tinted()) {
    return model == ColorModel::kRgb ? strip.run<RgbWords, true>() : strip.run<YuvWords, true>();
  }
  if (model == ColorModel::kGray) return strip.run<GreyWords, false>();
  model == ColorModel::kRgb ? strip.run<RgbWords, false>() : strip.run<YuvWords, false>();
}

}  // namespace

bool shade_in_words(const Region& region) {
  // A cell must hold a whole site, and all the rows that share its chroma.
  const Layout& layout = region.format.layout;
  const int least_shift = layout.shift_y == 1 && region.format.interlaced ? 2 : layout.shift_x;
  if (!region.words.usable || region.table.shift() < least_shift) return false;
  region.for_each_strip(kWordStripSites, shade_word_strip);
  return true;
}
#endif

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(shade_in_words);

bool apply_in_words(const Region& region) { return HWY_DYNAMIC_DISPATCH(shade_in_words)(region); }

}  // namespace dv
#endif
