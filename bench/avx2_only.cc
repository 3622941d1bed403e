// With LD_PRELOAD, this keeps any host's devignette to AVX2.
#include <hwy/targets.h>

[[gnu::constructor]] static void disable_wider_targets() {
  hwy::DisableTargets(HWY_AVX3 | HWY_AVX3_DL);
}
