// The per-pixel mathematics of devignette. It stands here once, and compiles as GLSL, as scalar
// C++ (the reference) and as SIMD C++. Whoever includes it provides:
//
//   real              one number per pixel: a float, a double or a vector of lanes
//   vec3              three of them, as .x, .y and .z
//   pick(c, a, b)     a where c holds, otherwise b. Both may be evaluated.
//   DV_FUNCTION       what precedes a function
//   min, max, sqrt, exp, log and pow
//
// Parameters of type int and bool are the same for every pixel, so `if` may test them.
//
// For DV_TABLE it also provides these, as curve.glsl does:
//
//   DV_BLACK(transfer)                  the code value at no light
//   DV_LOOK_UP(transfer, column, place) a column of the table, interpolated from place 0 to 1 and
//                                       continued straight past 1

// The type of `transfer`. In C++ it carries the table.
#ifndef DV_TRANSFER
#define DV_TRANSFER int
#endif

// Any rising curve, as a table. Its first column is the light at even steps of the code value from
// black to white. Its second is the code value at even steps of the light's fourth root.
#define DV_TABLE (-1)

// The values of the `transfer` option that have a formula here.
#define DV_BT1886 1
#define DV_BT709 2
#define DV_SRGB 3
#define DV_GAMMA22 4
#define DV_LINEAR 5
#define DV_PQ 6
#define DV_HLG 7

// IEC 61966-2-1: the code value at which sRGB's straight toe ends.
#define DV_SRGB_TOE 0.04045

// ITU-R BT.709, to the digits at which the toe and the curve meet.
#define DV_BT709_ALPHA 1.099296826809442
#define DV_BT709_BETA 0.018053968510807

// SMPTE ST 2084.
#define DV_PQ_M1 0.1593017578125
#define DV_PQ_M2 78.84375
#define DV_PQ_C1 0.8359375
#define DV_PQ_C2 18.8515625
#define DV_PQ_C3 18.6875

// ITU-R BT.2100.
#define DV_HLG_A 0.17883277
#define DV_HLG_B 0.28466892
#define DV_HLG_C 0.55991073

// Linear light at which `highlights=soft` starts to bend: one stop under white.
#define DV_SHOULDER 0.5

// The code value from which a channel counts as clipped: noise and coding spread white this far.
// Under it, dv_keep_white lets go at this slope, which is steeper than any curve near white.
#define DV_CLIPPED 0.97
#define DV_CLIP_SLOPE 4.0

// The code value at no light.
DV_FUNCTION real dv_black(DV_TRANSFER transfer) {
#ifdef DV_LOOK_UP
  if (transfer == DV_TABLE) return DV_BLACK(transfer);
#endif
  return 0.0;
}

// Light from a code value. Both are 1 at white, the top of the curve. HLG gives scene light.
DV_FUNCTION real dv_to_linear(real code, DV_TRANSFER transfer) {
  real c = max(code - dv_black(transfer), 0.0);
#ifdef DV_LOOK_UP
  if (transfer == DV_TABLE) return DV_LOOK_UP(transfer, 0, c / (1.0 - DV_BLACK(transfer)));
#endif
  if (transfer == DV_BT1886) return pow(c, 2.4);
  if (transfer == DV_GAMMA22) return pow(c, 2.2);
  if (transfer == DV_SRGB) {
    return pick(c < DV_SRGB_TOE, c * (1.0 / 12.92), pow((c + 0.055) * (1.0 / 1.055), 2.4));
  }
  if (transfer == DV_BT709) {
    real curve = pow((c + (DV_BT709_ALPHA - 1.0)) * (1.0 / DV_BT709_ALPHA), 1.0 / 0.45);
    return pick(c < 4.5 * DV_BT709_BETA, c * (1.0 / 4.5), curve);
  }
  if (transfer == DV_PQ) {
    real p = pow(min(c, 1.5), 1.0 / DV_PQ_M2);  // The formula has a pole near 2.
    return pow(max(p - DV_PQ_C1, 0.0) / (DV_PQ_C2 - DV_PQ_C3 * p), 1.0 / DV_PQ_M1);
  }
  if (transfer == DV_HLG) {
    real curve = (exp((c - DV_HLG_C) * (1.0 / DV_HLG_A)) + DV_HLG_B) * (1.0 / 12.0);
    return pick(c < 0.5, c * c * (1.0 / 3.0), curve);
  }
  return c;
}

// The inverse of dv_to_linear.
DV_FUNCTION real dv_from_linear(real light, DV_TRANSFER transfer) {
#ifdef DV_LOOK_UP
  if (transfer == DV_TABLE) {
    real last_slope = (DV_LOOK_UP(transfer, 0, 2.0) - 1.0) / (1.0 - DV_BLACK(transfer));
    real inside = DV_LOOK_UP(transfer, 1, sqrt(sqrt(min(max(light, 0.0), 1.0))));
    return inside + max(light - 1.0, 0.0) / max(last_slope, 1e-6);
  }
#endif
  if (transfer == DV_BT1886) return pow(light, 1.0 / 2.4);
  if (transfer == DV_GAMMA22) return pow(light, 1.0 / 2.2);
  if (transfer == DV_SRGB) {
    real curve = 1.055 * pow(light, 1.0 / 2.4) - 0.055;
    return pick(light < DV_SRGB_TOE / 12.92, light * 12.92, curve);
  }
  if (transfer == DV_BT709) {
    real curve = DV_BT709_ALPHA * pow(light, 0.45) - (DV_BT709_ALPHA - 1.0);
    return pick(light < DV_BT709_BETA, light * 4.5, curve);
  }
  if (transfer == DV_PQ) {
    real p = pow(light, DV_PQ_M1);
    return pow((DV_PQ_C1 + DV_PQ_C2 * p) / (1.0 + DV_PQ_C3 * p), DV_PQ_M2);
  }
  if (transfer == DV_HLG) {
    real curve = DV_HLG_A * log(max(12.0 * light - DV_HLG_B, 0.5)) + DV_HLG_C;
    return pick(light < 1.0 / 12.0, sqrt(3.0 * light), curve);
  }
  return light;
}

// The gain for a fall-off V. `exponent` is minus the strength to remove it, plus to add it.
// From half of `ceiling` the gain bends along a tanh, so that the limit draws no ring.
DV_FUNCTION real dv_gain(real falloff, real exponent, real ceiling) {
  real gain = pow(max(falloff, 1e-12), exponent);
  real knee = max(0.5 * ceiling, 1.0);
  real room = max(ceiling - knee, 1e-6);
  real decay = exp(-2.0 * min(max(gain - knee, 0.0) / room, 20.0));
  return pick(gain < knee, gain, knee + room * (1.0 - decay) / (1.0 + decay));
}

// Lowers `gain` for a pixel whose brightest channel holds `peak`, so that white maps to white.
// The curve leaves the straight line without a kink, and is that line when the gain is 1.
DV_FUNCTION real dv_shoulder(real peak, real gain) {
  real light = min(max(peak, 1e-9), 1.0);
  real over = max(light * gain - DV_SHOULDER, 0.0);
  real top = max(gain, 1.0) - DV_SHOULDER;
  // The curve is over / (1 + over * (1 / room - 1 / top)), brought to one division.
  real divisor = top + over * (top * (1.0 / (1.0 - DV_SHOULDER)) - 1.0);
  return pick(over > 0.0, (DV_SHOULDER * divisor + over * top) / (divisor * light), gain);
}

// Codes one channel. What came in below black or above `white` is not pulled into range.
DV_FUNCTION real dv_finish(real code, real light, DV_TRANSFER transfer, real white) {
  real result = min(dv_from_linear(light, transfer), max(code, white));
  return pick(code > dv_black(transfer), result, code);
}

// Takes the place of dv_finish for a gain on the code values of Y'CbCr, whose luma has been raised
// to black. A channel below black is then only outside the gamut, and scales with the others.
DV_FUNCTION real dv_multiply(real code, real gain, real white) {
  return min(code * gain, max(code, white));
}

// A channel that came in clipped was brighter than its code says, so unequal gains would tint
// white. Such a channel is raised toward the brightest one. With equal gains nothing changes.
DV_FUNCTION vec3 dv_keep_white(vec3 code, vec3 result, real white) {
  real clipped = max(max(code.x, DV_CLIPPED * min(white, 1e6)), max(code.y, code.z));
  real least = max(result.x, max(result.y, result.z)) - DV_CLIP_SLOPE * clipped;
  vec3 raised = vec3(least + DV_CLIP_SLOPE * code.x, least + DV_CLIP_SLOPE * code.y,
                     least + DV_CLIP_SLOPE * code.z);
  // Not max(): one infinite channel makes `least` NaN, which must not reach the others.
  return vec3(pick(raised.x > result.x, raised.x, result.x),
              pick(raised.y > result.y, raised.y, result.y),
              pick(raised.z > result.z, raised.z, result.z));
}

// Multiplies the light of an R'G'B' pixel by a gain for each channel. Code values are cut off at
// `white`.
DV_FUNCTION vec3 dv_correct(vec3 code, vec3 gain, DV_TRANSFER transfer, bool soft, real white) {
  real r = dv_to_linear(code.x, transfer) * gain.x;
  real g = dv_to_linear(code.y, transfer) * gain.y;
  real b = dv_to_linear(code.z, transfer) * gain.z;
  if (soft) {
    real greatest = max(max(gain.x, 1e-9), max(gain.y, gain.z));
    real scale = dv_shoulder(max(r, max(g, b)) / greatest, greatest) / greatest;
    r = r * scale;
    g = g * scale;
    b = b * scale;
  }
  vec3 result = vec3(dv_finish(code.x, r, transfer, white), dv_finish(code.y, g, transfer, white),
                     dv_finish(code.z, b, transfer, white));
  return dv_keep_white(code, result, white);
}

// The creative vignette's multiplier, after the AgX photo editor. `amount` is -1 for black edges,
// and `offset2` the squared offset from the frame's middle, 1 at the edge.
DV_FUNCTION real dv_look_multiplier(real amount, real offset2) {
  real inside = max(1.0 - offset2, 0.0);
  return 1.0 + amount * (1.0 - inside * inside);
}

// Applies that multiplier to code values.
DV_FUNCTION vec3 dv_look(vec3 code, real multiplier, real white) {
  real m = max(multiplier, 0.0);
  return vec3(min(code.x * m, max(code.x, white)), min(code.y * m, max(code.y, white)),
              min(code.z * m, max(code.z, white)));
}

// The same, for a curve whose black is not 0.
DV_FUNCTION vec3 dv_look_above(real black, vec3 code, real multiplier, real white) {
  vec3 above = vec3(code.x - black, code.y - black, code.z - black);
  vec3 result = dv_look(above, multiplier, white - black);
  return vec3(result.x + black, result.y + black, result.z + black);
}

// The grey that `view=gain` shows: 0.5 for no gain, with three stops to black and to white.
DV_FUNCTION real dv_gain_picture(real gain) {
  return min(max(0.5 + log(max(gain, 1e-9)) * (1.442695041 / 6.0), 0.0), 1.0);
}

// Y' is 0 to 1, and Cb and Cr are -0.5 to 0.5. `kr` and `kb` are the weights of red and blue.
DV_FUNCTION vec3 dv_ycc_to_rgb(vec3 ycc, real kr, real kb) {
  real r = (2.0 - 2.0 * kr) * ycc.z;
  real b = (2.0 - 2.0 * kb) * ycc.y;
  return vec3(ycc.x + r, ycc.x - (kr * r + kb * b) * (1.0 / (1.0 - kr - kb)), ycc.x + b);
}

// Works on differences from green, so that grey gives a chroma of exactly zero.
DV_FUNCTION vec3 dv_rgb_to_ycc(vec3 rgb, real kr, real kb) {
  real y = rgb.y + kr * (rgb.x - rgb.y) + kb * (rgb.z - rgb.y);
  return vec3(y, (rgb.z - y) * (0.5 / (1.0 - kb)), (rgb.x - y) * (0.5 / (1.0 - kr)));
}
