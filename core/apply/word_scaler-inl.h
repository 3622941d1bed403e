// Corrects rows in words. Highway includes this once for each target.
#if defined(DV_APPLY_WORD_SCALER_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef DV_APPLY_WORD_SCALER_INL_H
#undef DV_APPLY_WORD_SCALER_INL_H
#else
#define DV_APPLY_WORD_SCALER_INL_H
#endif

#include "core/apply/ycc_multiplier-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// A Scaler for walk_strip() that serves any WordPlan.
template <class A>
class WordScaler {
 public:
  static constexpr int kStep = kSites;
  static int strip_width(const Region& region) { return WordGains::strip_width(region); }

  HWY_INLINE explicit WordScaler(const Region& region)
      : region_(region),
        can_tint_(YccMultiplier::can_tint(region)),
        rows_(region.format),
        multiplier_(region),
        shader_(region, A::kOrder) {}

  HWY_INLINE void seek(const RowNumbers& ys) {
    rows_.seek(region_, ys);
    shader_.gains().seek(ys);
  }

  HWY_NOINLINE void scale(RowGroup rows, int first, int count) {
    if constexpr (A::kPacking != Packing::kRgb && !A::kAlpha) {
      if (region_.words.scales) {
        const auto scale_block = [&](Block& block, int site) DV_INLINE_LAMBDA {
          multiplier_.scale<A>(shader_, block, site);
          return true;
        };
        return take_shortcut<true>(rows, first, count, scale_block);
      }
    }
    if constexpr (A::kSubsampled || A::kPacking == Packing::kFull) {
      constexpr int kCount = A::kSubsampled ? 2 * A::kRows : 1;
      if (can_tint_) {
        const auto tint_block = [&](Block& block, int site) DV_INLINE_LAMBDA {
          return multiplier_.tint<kCount>(shader_, block, site, 0) &&
                 (A::kSubsampled || multiplier_.tint<1>(shader_, block, site, 1));
        };
        return take_shortcut<false>(rows, first, count, tint_block);
      }
    } else if constexpr (A::kPacking != Packing::kGrey) {
      if (const ToeTransfer* toe = shader_.plain_toe()) {
        const auto shade_block = [&](Block& block, int site) DV_INLINE_LAMBDA {
          shader_.shade_rgb(*toe, block, site);
          return true;
        };
        return take_shortcut<false>(rows, first, count, shade_block);
      }
    }
    for (int i = 0; i < count;) {
      int sites[WordShader::kBatch];
      size_t taken = 0;
      for (; i < count && taken < WordShader::kBatch; i += kStep) sites[taken++] = first + i;
      shade(rows, first, {sites, taken});
    }
  }

 private:
  /// `shortcut` corrects a Block in registers, or returns false to leave it to the shader. With
  /// kInRange, its results need no limits.
  template <bool kInRange, class Shortcut>
  HWY_INLINE void take_shortcut(const RowGroup& rows, int first, int count, Shortcut shortcut) {
    for (int i = 0; i < count;) {
      int sites[WordShader::kBatch];
      size_t left = 0;
      for (; i < count && left < WordShader::kBatch; i += kStep) {
        Block block;
        rows_.load(rows, i, block);
        if (shortcut(block, first + i)) {
          rows_.template store<kInRange>(block, rows, i);
        } else {
          sites[left++] = first + i;
        }
      }
      if (left > 0) shade(rows, first, {sites, left});
    }
  }

  HWY_NOINLINE void shade(RowGroup rows, int first, std::span<const int> sites) {
    Block blocks[WordShader::kBatch];
    for (size_t i = 0; i < sites.size(); ++i) rows_.load(rows, sites[i] - first, blocks[i]);
    shader_.shade(blocks, sites);
    for (size_t i = 0; i < sites.size(); ++i) rows_.store(blocks[i], rows, sites[i] - first);
  }

  const Region& region_;
  bool can_tint_;
  WordRows<A> rows_;
  YccMultiplier multiplier_;
  WordShader shader_;
};

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
