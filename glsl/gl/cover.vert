// One triangle that covers the viewport, from no vertex data.

uniform bool flip;
uniform vec4 map;

out vec2 position;
out vec2 table_position;

void main() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
  gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);
  position = vec2(corner.x, flip ? 1.0 - corner.y : corner.y);
  table_position = dv_table_position(position, map);
}
