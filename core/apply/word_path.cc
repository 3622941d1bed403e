// The kernel in 16-bit words, which are twice as many to a vector as floats.
#include "core/apply/region.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/apply/word_path.cc"
#include <hwy/foreach_target.h>

#include "core/apply/byte_scaler-inl.h"
#include "core/apply/mosaic_scaler-inl.h"
#include "core/apply/word_scaler-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

// One lane cannot hold a pair of bytes, and before SSSE3 they cannot be shuffled.
#if HWY_TARGET == HWY_SCALAR || (HWY_ARCH_X86 && HWY_TARGET > HWY_SSSE3)
bool shade_in_words(const Region&) { return false; }
#else
namespace {

template <class A, class Scaler>
bool walk_if_it_suits(const Region& region) {
  if (!Scaler::suits(region)) return false;
  walk<A, Scaler>(region);
  return true;
}

template <Storage kStorage, Packing kPacking, int kRows = 1>
bool shade_as(const Region& region) {
  using A = Arrangement<kStorage, kPacking, kRows>;
  if (!A::matches(region.format)) return false;
  if constexpr (A::kSize == 1 && kPacking != Packing::kRgb && !A::kAlpha) {
    // Grey is taken two rows at a time. So that slices agree on which, the part must start on them.
    constexpr bool kGrey = kPacking == Packing::kGrey;
    using B = Arrangement<kStorage, kPacking, kGrey ? 2 : kRows>;
    const bool aligned = region.left % 2 == 0 && (!kGrey || region.table.part().top % 2 == 0);
    if (aligned && walk_if_it_suits<B, ByteScaler<B> >(region)) return true;
  }
  walk<A, WordScaler<A> >(region);
  return true;
}

}  // namespace

bool shade_in_words(const Region& region) {
  using enum Packing;
  using enum Storage;
  if (region.format.is_mosaic()) return walk_if_it_suits<MosaicScaler::Walk, MosaicScaler>(region);
  if (!region.words.usable) return false;
  constexpr bool (*kFormats[])(const Region&) = {
      shade_as<kByte, kPlanar, 2>,     shade_as<kByte, kPlanar>,     shade_as<kByte, kFull>,
      shade_as<kByte, kSemiPlanar, 2>, shade_as<kByte, kSemiPlanar>, shade_as<kByte, kGrey>,
      shade_as<kByte, kYuyv>,          shade_as<kByte, kUyvy>,       shade_as<kByte, kRgb>,
      shade_as<kByte, kRgba>,          shade_as<kByte, kArgb>,       shade_as<kLow, kPlanar, 2>,
      shade_as<kLow, kPlanar>,         shade_as<kLow, kFull>,        shade_as<kLow, kGrey>,
      shade_as<kHigh, kSemiPlanar, 2>, shade_as<kHigh, kSemiPlanar>};
  return std::ranges::any_of(kFormats, [&](auto shade) { return shade(region); });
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
