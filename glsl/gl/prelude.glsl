// What curve.glsl, kernel.glsl and passes.glsl ask of their includer, in GLSL 3.30 and GLSL ES 3.00.

precision highp float;
precision highp int;
precision highp sampler2D;

uniform sampler2D frame;
uniform sampler2D curve;

#define real float
#define pick(condition, a, b) ((condition) ? (a) : (b))
#define DV_FUNCTION
#define DV_FETCH(x, y) texelFetch(frame, ivec2(x, y), 0).rgb
#define DV_CURVE_TEXEL(index) texelFetch(curve, ivec2(index, 0), 0)
