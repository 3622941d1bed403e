#version 450
// The thumbnail: one invocation for each block.

#extension GL_GOOGLE_include_directive : require
#include "prelude.glsl"

// A devignette_gpu_blocks.
layout(push_constant) uniform Blocks {
  int columns, rows, left, top, width, height, row_count, row_step;
};

void main() {
  ivec2 at = ivec2(gl_GlobalInvocationID.xy);
  if (at.x >= columns || at.y >= rows) return;
  vec4 pooled = dv_reduce(at.x, at.y, left, top, width, height, row_count, row_step);
  imageStore(thumbnail, at.y * columns + at.x, vec4(swap_luma(pooled.xyz), pooled.w));
}
