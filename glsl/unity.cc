// Sources that are compiled as one, so that their headers are parsed once.
#include "glsl/devignette_gl.cc"
#include "glsl/gl/program.cc"
#include "glsl/gl/reduce_pass.cc"
#include "glsl/gl/shade_pass.cc"
