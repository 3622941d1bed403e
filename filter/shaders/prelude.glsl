// The frame as both passes read it, and what the files of glsl/ ask of their includer.

#extension GL_EXT_samplerless_texture_functions : require

// The fields of Variant in devignette_vk_passes.c, in its order.
layout(constant_id = 0) const int PLANES = 1;  // 1: RGBA. 2: Y' and CbCr. 3: Y', Cb and Cr.
layout(constant_id = 1) const int SITE_WIDTH = 1;  // The pixels that share a sample of chroma.
layout(constant_id = 2) const int SITE_HEIGHT = 1;
layout(constant_id = 3) const int DEPTH = 8;
layout(constant_id = 4) const int SHIFT = 0;  // Unused low bits.
layout(constant_id = 5) const int TRANSFER = 0;
layout(constant_id = 6) const bool SOFT = false;
layout(constant_id = 7) const bool SHOW_GAIN = false;
layout(constant_id = 8) const bool SCALES = false;

layout(local_size_x = 16, local_size_y = 8) in;  // GROUP_WIDTH and GROUP_HEIGHT

// The Binding of devignette_vk_device.h.
layout(binding = 0) uniform texture2D source[3];
layout(binding = 1) uniform writeonly image2D target[3];
layout(binding = 2) uniform textureBuffer tables;  // The curve, and then the gains.
layout(binding = 3, rgba32f) uniform writeonly imageBuffer thumbnail;

const int CURVE_TEXELS = 2048;  // DEVIGNETTE_GPU_CURVE_TEXELS
const int HIGHEST_CODE = (1 << DEPTH) - 1;
const int HIGHEST_WORD = DEPTH > 8 ? 65535 : 255;

// An image's texel is a fraction of its whole word, and a code value one of DEPTH bits.
vec3 to_code(vec3 texel) {
  if (HIGHEST_CODE == HIGHEST_WORD) return texel;
  return floor((texel * HIGHEST_WORD + 0.5) / (1 << SHIFT)) / HIGHEST_CODE;
}

// Rounds here, since a device may round a store either way.
vec3 to_texel(vec3 code) {
  return floor(clamp(code, 0.0, 1.0) * HIGHEST_CODE + 0.5) * (float(1 << SHIFT) / HIGHEST_WORD);
}

vec2 chroma_texels(ivec2 site) {
  vec2 second = texelFetch(source[1], site, 0).rg;
  return PLANES == 2 ? second : vec2(second.r, texelFetch(source[2], site, 0).r);
}

vec3 pooled_code(ivec2 place);  // Only reduce.comp needs one.

#define real float
#define pick(condition, a, b) ((condition) ? (a) : (b))
#define DV_FUNCTION
#define DV_FETCH(x, y) pooled_code(ivec2(x, y))
#define DV_CURVE_TEXEL(index) texelFetch(tables, index)

#include "glsl/curve.glsl"
#include "glsl/kernel.glsl"
#include "glsl/passes.glsl"
#include "glsl/scaling.glsl"
