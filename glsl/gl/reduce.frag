// The thumbnail. OpenGL ES 3.0 cannot draw to floats, so their bits travel as integers.

uniform ivec4 block;  // Left, top, width and height.
uniform ivec2 rows;   // Count and step.

out uvec4 texel;

void main() {
  ivec2 at = ivec2(gl_FragCoord.xy);
  vec4 pooled = dv_reduce(at.x, at.y, block.x, block.y, block.z, block.w, rows.x, rows.y);
  texel = floatBitsToUint(pooled);
}
