#version 450
// The thumbnail: one invocation for each block.

#extension GL_GOOGLE_include_directive : require
#include "prelude.glsl"

// A devignette_gpu_blocks.
layout(push_constant) uniform Blocks {
  int columns, rows, left, top, width, height, row_count, row_step;
};

bool pooling_chroma = false;

// Luma stands in all three components, so that dv_reduce finds its peak.
vec3 pooled_code(ivec2 place) {
  if (pooling_chroma) return to_code(vec3(0.0, chroma_texels(place)));
  vec3 texel = texelFetch(source[0], place, 0).rgb;
  return to_code(PLANES == 1 ? texel : texel.rrr);
}

// The samples are those that core/thumbnail/reducer.cc takes. A block of an odd size does not end
// on a site, and another choice there moves the estimate by up to a tenth of a stop.
vec2 mean_chroma(ivec2 block) {
  const ivec2 SITE = ivec2(SITE_WIDTH, SITE_HEIGHT);
  ivec2 inset = ivec2(0, row_step / 2);
  ivec2 first = (ivec2(left, top) - inset + block * ivec2(width, height)) / SITE + inset;
  ivec2 size = (ivec2(width, height) + SITE - 1) / SITE;
  pooling_chroma = true;
  return dv_reduce(0, 0, first.x, first.y, size.x, size.y, size.y / row_step, row_step).yz;
}

void main() {
  ivec2 block = ivec2(gl_GlobalInvocationID.xy);
  if (block.x >= columns || block.y >= rows) return;
  vec4 pooled = dv_reduce(block.x, block.y, left, top, width, height, row_count, row_step);
  if (PLANES > 1) pooled.yz = mean_chroma(block);
  imageStore(thumbnail, block.y * columns + block.x, pooled);
}
