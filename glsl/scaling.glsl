// Under a power law, Y'CbCr needs only a multiply. This is what core/apply/scaling_path.cc does in
// fixed point, for a GPU host to which devignette_gpu_coding says `scales`. It differs from
// dv_shade only where a channel leaves the range from black to white.
//
// Luma is a signal from 0 to 1, chroma one from -0.5 to 0.5, and `gain` the gain table's first.

// What came in below black or above white is kept, unscaled.
DV_FUNCTION real dv_scale_luma(real luma, real gain) {
  real inside = min(max(luma, 0.0), 1.0);
  return min(inside * gain, 1.0) + (luma - inside);
}

// Chroma stops growing at about the gain that takes `dimmest`, the lowest luma of its site, to
// white. For a room of t that is 1 / (1 - t), and the ceiling here is the CPU's stand-in for it.
DV_FUNCTION real dv_scale_chroma(real chroma, real gain, real dimmest) {
  real t = 1.0 - min(max(dimmest, 0.0), 1.0);
  real ceiling = 1.0 + t + 2.0 * t * t + 6.0 * max(t - 0.5, 0.0);
  return min(max(chroma * min(gain, ceiling), -0.5), 0.5);
}
