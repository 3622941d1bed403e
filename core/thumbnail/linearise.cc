#include "core/thumbnail/linearise.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/thumbnail/linearise.cc"
#include <hwy/foreach_target.h>

#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// PQ reaches 10,000 cd/m², but graded pictures end near 1,000, as HLG's do.
constexpr float kPqHeadroom = 10;

void linearise_lanes(const Format& format, Thumbnail& thumbnail) {
  const KernelTransfer transfer = format.kernel_transfer();
  const real scale = (format.transfer == Transfer::kPq ? kPqHeadroom : 1) *
                     (format.curve ? format.curve->headroom() : 1);
  const auto [luma, chroma] = std::pair(format.levels(0), format.levels(1));
  const ColorModel model = format.layout.model;
  float* r = thumbnail.rgb[0].data();
  float* g = thumbnail.rgb[1].data();
  float* b = thumbnail.rgb[2].data();
  // Copies, since for all the compiler knows each store below changes the originals.
  float* luminance = thumbnail.luminance.data();
  uint8_t* flags = thumbnail.clipped.data();
  const int size = thumbnail.size();
  const float kr = format.kr, kb = format.kb;
  const bool is_float = format.is_float();
  for (int i = 0; i < size; i += kLanes) {
    const real first = (load(r + i) - luma.zero) * (1 / luma.span);
    vec3 code(first, first, first);
    if (model != ColorModel::kGray) {
      code.y = (load(g + i) - chroma.zero) * (1 / chroma.span);
      code.z = (load(b + i) - chroma.zero) * (1 / chroma.span);
    }
    if (model == ColorModel::kYuv) code = dv_ycc_to_rgb(code, kr, kb);

    // NaN, infinity and absurd floats all fail this test, and become clipped black.
    const Condition sane = code.x * code.x + code.y * code.y + code.z * code.z < 1e6;
    // One white pixel is enough: it may be a stroke of burnt-in text, thinner than a block.
    const real whitest = (load(luminance + i) - luma.zero) * (1 / luma.span);
    const real peak = max(max(code.x, whitest), max(code.y, code.z));
    Condition clipped = peak > DV_CLIPPED;
    if (is_float) clipped = hn::And(clipped, peak < 2 - DV_CLIPPED);  // Else true HDR.
    clipped = hn::Or(clipped, hn::Not(sane));

    store(pick(sane, code.x, 0.0), r + i);
    store(pick(sane, code.y, 0.0), g + i);
    store(pick(sane, code.z, 0.0), b + i);
    const hn::Rebind<uint8_t, Floats> bytes;
    hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(pick(clipped, 1.0, 0.0).lanes)), bytes,
               flags + i);
  }

  // In a loop of its own, the curve's long chain of steps overlaps with the next one.
  for (float* plane : {r, g, b}) {
    for (int i = 0; i < size; i += kLanes) {
      store(dv_to_linear(load(plane + i), transfer) * scale, plane + i);
    }
  }
  for (int i = 0; i < size; i += kLanes) {
    const vec3 light(load(r + i), load(g + i), load(b + i));
    store(dv_rgb_to_ycc(light, 0.2126, 0.0722).x, luminance + i);
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(linearise_lanes);

void linearise(const Format& format, Thumbnail& thumbnail) {
  HWY_DYNAMIC_DISPATCH(linearise_lanes)(format, thumbnail);
}

}  // namespace dv
#endif
