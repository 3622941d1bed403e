#include "core/estimate/fused/single_frame/convolution.h"

#include "core/error.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimate/fused/single_frame/convolution.cc"
#include <hwy/foreach_target.h>

#include "core/kernel/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace dv::HWY_NAMESPACE {

/// Two vectors of outputs for five cells: ten sums hide the latency of a multiply-add, and fit the
/// registers of every instruction set. They are named, since an array would be kept in memory.
HWY_INLINE void convolve_block(const ConvolutionShape& shape, const float* weights, const float* in,
                               float* out) {
  static_assert(kOutputBlock % (2 * kLanes) == 0 && kCellBlock == 5);
  const auto [inputs, outputs, size, side] = shape;
  struct Pair {
    hn::Vec<Floats> low, high;
  };
  const auto pair_at = [](const float* from) HWY_ATTR {
    return Pair{hn::LoadU(kFloats, from), hn::LoadU(kFloats, from + kLanes)};
  };
  const auto add = [](const Pair& weight, float input, Pair& sum) HWY_ATTR {
    sum.low = hn::MulAdd(weight.low, hn::Set(kFloats, input), sum.low);
    sum.high = hn::MulAdd(weight.high, hn::Set(kFloats, input), sum.high);
  };
  Pair a = pair_at(weights + size * size * inputs * outputs);
  Pair b = a, c = a, d = a, e = a;
  for (int y = 0; y < size; ++y) {
    const float* at = in + y * (side + size - 1) * inputs;
    for (const float* end = at + size * inputs; at < end; ++at, weights += outputs) {
      const Pair weight = pair_at(weights);
      add(weight, at[0], a);
      add(weight, at[inputs], b);
      add(weight, at[2 * inputs], c);
      add(weight, at[3 * inputs], d);
      add(weight, at[4 * inputs], e);
    }
  }
  for (const Pair& sum : {a, b, c, d, e}) {
    store(sum.low, out);
    store(sum.high, out + kLanes);
    out += outputs;
  }
}

void convolve_lanes(const ConvolutionShape& shape, const float* weights, const float* in,
                    float* out) {
  const auto [inputs, outputs, size, side] = shape;
  for (int output = 0; output < outputs; output += 2 * kLanes) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; x += kCellBlock) {
        convolve_block(shape, weights + output, in + (y * (side + size - 1) + x) * inputs,
                       out + (y * side + x) * outputs + output);
      }
    }
  }
}

}  // namespace dv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dv {
namespace {

[[noreturn]] void refuse_weights() {
  throw Error(DEVIGNETTE_ERROR_SYSTEM,
              "the library was built with weights of another network; run training/export.py");
}

}  // namespace

HWY_EXPORT(convolve_lanes);

void convolve(const ConvolutionShape& shape, const float* weights, const float* in, float* out) {
  HWY_DYNAMIC_DISPATCH(convolve_lanes)(shape, weights, in, out);
}

const float* WeightReader::take(size_t count) {
  if (count > rest_.size()) refuse_weights();
  const float* taken = rest_.data();
  rest_ = rest_.subspan(count);
  return taken;
}

void WeightReader::expect_end() const {
  if (!rest_.empty()) refuse_weights();
}

}  // namespace dv
#endif
