#include "estimate/fused/single_frame/dense_layer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "estimate/fused/single_frame/dense_layer.cc"
#include <hwy/foreach_target.h>

#include "kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

template <int kOutputs>
HWY_INLINE void dense_block(const float* weights, int inputs, int cells, const float* in,
                            float* out) {
  const int row = inputs + 1;
  for (int cell = 0; cell < cells; cell += kLanes) {
    hn::Vec<Floats> sums[kOutputs];
    for (int o = 0; o < kOutputs; ++o) sums[o] = hn::Set(kFloats, weights[o * row + inputs]);
    for (int i = 0; i < inputs; ++i) {
      const auto value = hn::LoadU(kFloats, in + i * cells + cell);
      for (int o = 0; o < kOutputs; ++o) {
        sums[o] = hn::MulAdd(value, hn::Set(kFloats, weights[o * row + i]), sums[o]);
      }
    }
    for (int o = 0; o < kOutputs; ++o) hn::StoreU(sums[o], kFloats, out + o * cells + cell);
  }
}

void dense_layer(const float* weights, int inputs, int outputs, int cells, const float* in,
                 float* out) {
  constexpr int kBlock = 8;  // Enough sums at once to hide the latency of a multiply-add.
  int o = 0;
  for (; o + kBlock <= outputs; o += kBlock) {
    dense_block<kBlock>(weights + o * (inputs + 1), inputs, cells, in, out + o * cells);
  }
  for (; o < outputs; ++o)
    dense_block<1>(weights + o * (inputs + 1), inputs, cells, in, out + o * cells);
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {

HWY_EXPORT(dense_layer);

void apply_dense_layer(const float* weights, int inputs, int outputs, int cells, const float* in,
                       float* out) {
  HWY_DYNAMIC_DISPATCH(dense_layer)(weights, inputs, outputs, cells, in, out);
}

}  // namespace dv
#endif
