#version 450
// The picture: one invocation for each site, which is the pixels that share a sample of chroma.
// As on the CPU, each takes the site's chroma, and the site gets the mean of their results.

#extension GL_GOOGLE_include_directive : require
#include "prelude.glsl"

// The ShadeArguments of devignette_vk_passes.c.
layout(push_constant) uniform Arguments {
  vec4 map;
  ivec2 size;
  ivec2 table_size;
  vec2 levels;
  vec2 chroma_levels;
  float kr, kb;
  float split, dither, white;
  bool woven;
};

vec2 position_of(ivec2 pixel) { return (vec2(pixel) + 0.5) / vec2(size); }

vec4 node(int x, int y) { return texelFetch(tables, CURVE_TEXELS + y * table_size.x + x); }

// Not a sampler, which need not filter floats, and may weigh the nodes in as few as four bits.
vec4 gains_at(ivec2 pixel) {
  vec2 place = dv_table_position(position_of(pixel), map) * vec2(table_size) - 0.5;
  ivec2 low = clamp(ivec2(place), ivec2(0), table_size - 1);
  ivec2 high = min(low + 1, table_size - 1);
  vec2 weight = place - vec2(low);
  return mix(mix(node(low.x, low.y), node(high.x, low.y), weight.x),
             mix(node(low.x, high.y), node(high.x, high.y), weight.x), weight.y);
}

vec3 shade(vec3 signal, ivec2 pixel) {
  return dv_shade(signal, gains_at(pixel), TRANSFER, SOFT, SHOW_GAIN, white);
}

vec3 shade_luma_and_chroma(vec3 ycc, ivec2 pixel) {
  if (TRANSFER != DV_LINEAR || SOFT || SHOW_GAIN) {
    return dv_rgb_to_ycc(shade(dv_ycc_to_rgb(ycc, kr, kb), pixel), kr, kb);
  }
  vec3 under_black = vec3(min(ycc.x, 0.0), 0.0, 0.0);
  vec3 rgb = dv_ycc_to_rgb(ycc - under_black, kr, kb);
  vec4 gains = gains_at(pixel);
  vec3 product = vec3(dv_multiply(rgb.r, gains.r, white), dv_multiply(rgb.g, gains.g, white),
                      dv_multiply(rgb.b, gains.b, white));
  vec3 shaded = dv_look(dv_keep_white(rgb, product, white), gains.a, white);
  return dv_rgb_to_ycc(shaded, kr, kb) + under_black;
}

// What to store at `place` in a plane, where `before` was read for `pixel`.
vec3 result(vec3 before, vec3 signal, vec2 plane_levels, ivec2 place, ivec2 pixel) {
  vec3 after = to_texel(dv_dither(dv_code(signal, plane_levels), place.x, place.y, dither));
  return dv_split(before, after, position_of(pixel), split);
}

void shade_rgba(ivec2 pixel) {
  vec4 texel = texelFetch(source[0], pixel, 0);
  vec3 signal = shade(dv_signal(to_code(texel.rgb), levels), pixel);
  imageStore(target[0], pixel, vec4(result(texel.rgb, signal, levels, pixel, pixel), texel.a));
}

// The upper and the lower row of a site. Where the frame ends first, they are the same.
ivec2 rows_of(ivec2 site) {
  int upper = site.y * SITE_HEIGHT;
  int pitch = SITE_HEIGHT - 1;
  if (woven && (site.y | 1) * 2 < size.y) {
    upper -= site.y & 1;
    pitch = 2;
  }
  return ivec2(upper, upper + pitch < size.y ? upper + pitch : upper);
}

void shade_ycc(ivec2 site) {
  const int PIXELS = SITE_WIDTH * SITE_HEIGHT;
  ivec2 rows = rows_of(site);
  ivec2 first = ivec2(site.x * SITE_WIDTH, rows.x);
  vec3 texels = vec3(0.0, chroma_texels(site));
  vec3 ycc = dv_signal(to_code(texels), chroma_levels);

  vec3 mean = vec3(0.0);
  vec2 diagonal = vec2(1.0);  // The gains of the first and the last pixel.
  float dimmest = 1.0;
  for (int i = 0; i < PIXELS; i++) {
    // In an odd width, the last pixel stands in for its twin.
    int x = min(first.x + i % SITE_WIDTH, size.x - 1);
    ivec2 pixel = ivec2(x, i < SITE_WIDTH ? rows.x : rows.y);
    texels.x = texelFetch(source[0], pixel, 0).r;
    ycc.x = dv_signal(to_code(texels), levels).x;
    vec3 shaded = ycc;
    if (SCALES) {
      float gain = gains_at(pixel).x;
      shaded.x = dv_scale_luma(ycc.x, gain);
      if (i == 0) diagonal.x = gain;
      diagonal.y = gain;
      dimmest = min(dimmest, ycc.x);
    } else {
      shaded = shade_luma_and_chroma(ycc, pixel);
      mean += shaded / PIXELS;
    }
    imageStore(target[0], pixel, result(texels, shaded, levels, pixel, pixel).xxxx);
  }
  if (SCALES) {
    float gain = dv_chroma_gain(vec3(dimmest, ycc.yz), 0.5 * (diagonal.x + diagonal.y), kr, kb);
    mean.yz = vec2(dv_scale_chroma(ycc.y, gain), dv_scale_chroma(ycc.z, gain));
  }

  vec3 chroma = result(texels, mean, chroma_levels, site, first);
  imageStore(target[1], site, chroma.yzzz);
  if (PLANES == 3) imageStore(target[2], site, chroma.zzzz);
}

void main() {
  ivec2 site = ivec2(gl_GlobalInvocationID.xy);
  if (site.x * SITE_WIDTH >= size.x || site.y * SITE_HEIGHT >= size.y) return;
  if (PLANES == 1) {
    shade_rgba(site);
  } else {
    shade_ycc(site);
  }
}
