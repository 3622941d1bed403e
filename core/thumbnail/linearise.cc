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
  for (int i = 0; i < thumbnail.size(); i += kLanes) {
    const real first = (load(r + i) - luma.zero) * (1 / luma.span);
    vec3 code(first, first, first);
    if (model != ColorModel::kGray) {
      code.y = (load(g + i) - chroma.zero) * (1 / chroma.span);
      code.z = (load(b + i) - chroma.zero) * (1 / chroma.span);
    }
    if (model == ColorModel::kYuv) code = dv_ycc_to_rgb(code, format.kr, format.kb);

    // NaN, infinity and absurd floats all fail this test, and become clipped black.
    const Condition sane = code.x * code.x + code.y * code.y + code.z * code.z < 1e6;
    // One white pixel is enough: it may be a stroke of burnt-in text, thinner than a block.
    const real whitest = (load(&thumbnail.luminance[i]) - luma.zero) * (1 / luma.span);
    const real peak = max(max(code.x, whitest), max(code.y, code.z));
    Condition clipped = peak > DV_CLIPPED;
    if (format.is_float()) clipped = hn::And(clipped, peak < 2 - DV_CLIPPED);  // Else true HDR.
    clipped = hn::Or(clipped, hn::Not(sane));

    const vec3 light(dv_to_linear(pick(sane, code.x, 0.0), transfer) * scale,
                     dv_to_linear(pick(sane, code.y, 0.0), transfer) * scale,
                     dv_to_linear(pick(sane, code.z, 0.0), transfer) * scale);
    store(light.x, r + i);
    store(light.y, g + i);
    store(light.z, b + i);
    store(dv_rgb_to_ycc(light, 0.2126, 0.0722).x, &thumbnail.luminance[i]);
    const hn::Rebind<uint8_t, Floats> bytes;
    hn::StoreU(hn::DemoteTo(bytes, hn::NearestInt(pick(clipped, 1.0, 0.0).lanes)), bytes,
               &thumbnail.clipped[i]);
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
