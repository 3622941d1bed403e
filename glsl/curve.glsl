// What kernel.glsl asks for DV_TABLE, in the subset that GLSL and HLSL share. Put it first, and
// provide DV_CURVE_TEXEL(index): that texel of devignette_gpu_curve, as a vec4, unfiltered.

// A texel holds each column's value, and its rise to the next texel.
DV_FUNCTION real dv_look_up(int column, real place) {
  real position = place * 2048.0;  // DEVIGNETTE_GPU_CURVE_TEXELS
  int index = int(min(max(position, 0.0), 2047.0));
  vec4 texel = DV_CURVE_TEXEL(index);
  vec2 segment = pick(column == 0, texel.xy, texel.zw);
  return segment.x + segment.y * (position - real(index));
}

#define DV_LOOK_UP(transfer, column, place) dv_look_up(column, place)
#define DV_BLACK(transfer) dv_look_up(1, 0.0)
