// Under a power law, Y'CbCr needs only a multiply, and no conversion to R'G'B'. Put this after
// kernel.glsl. Luma is a signal from 0 to 1, and chroma one from -0.5 to 0.5.
//
// It keeps a channel that passes white, where the kernel cuts it off. So does a display, which
// then shows the same. Only luma itself is cut off.

// Luma that only reaches white, give or take its noise, fades no colour.
#define DV_FADE_START (1.0 + 1.0 / 128.0)

// What came in below black stays, and what came in above white is not pulled into range.
DV_FUNCTION real dv_scale_luma(real luma, real gain) {
  return pick(luma > 0.0, min(luma * gain, max(luma, 1.0)), luma);
}

// The gain for a site's chroma, where `ycc` has its dimmest luma. What luma loses at white, the
// lowest channel gets back as chroma shrinks. So a colour fades to white as it does in the kernel.
DV_FUNCTION real dv_chroma_gain(vec3 ycc, real gain, real kr, real kb) {
  real excess = max(min(ycc.x, 1.0) * gain - DV_FADE_START, 0.0);
  vec3 offsets = dv_ycc_to_rgb(vec3(0.0, ycc.y, ycc.z), kr, kb);
  real lowest = min(offsets.x, min(offsets.y, offsets.z));
  // Red and green lie hardly under the luma of a blue, whose chroma would follow all luma's noise.
  real depth = max(max(0.0 - lowest, 0.125 * max(offsets.x, max(offsets.y, offsets.z))), 1e-6);
  return max(gain - excess / depth, 0.0);
}

DV_FUNCTION real dv_scale_chroma(real chroma, real gain) {
  return min(max(chroma * gain, -0.5), 0.5);
}
