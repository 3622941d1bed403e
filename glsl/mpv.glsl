// The pass of an mpv user shader. `devignette profile convert` puts before it the constants in
// capitals, and kernel.glsl. FALLOFF holds V for R, G and B, at nodes from edge to edge.

vec4 hook() {
  vec4 pixel = HOOKED_tex(HOOKED_pos);
  // A picture of another shape is the largest centre crop of the profile's.
  float shape = STRETCH ? 1.0 : HOOKED_size.x / HOOKED_size.y / ASPECT;
  vec2 place = 0.5 + (HOOKED_pos - 0.5) * min(vec2(shape, 1.0 / shape), 1.0);
  vec3 falloff = texture(FALLOFF, (place * (NODES - 1.0) + 0.5) / NODES).rgb;
  float exponent = ADD ? STRENGTH : -STRENGTH;
  vec3 gain = vec3(dv_gain(falloff.r, exponent, MAX_GAIN), dv_gain(falloff.g, exponent, MAX_GAIN),
                   dv_gain(falloff.b, exponent, MAX_GAIN));
  return vec4(dv_correct(pixel.rgb, gain * exp2(EXPOSURE), TRANSFER, SOFT, 1.0), pixel.a);
}
