configure_file(
  input: 'shader_text.h.in',
  output: 'shader_text.h',
  configuration: {
    'curve': import('fs').read('../../glsl/curve.glsl'),
    'kernel': import('fs').read('../../glsl/kernel.glsl'),
    'pass': import('fs').read('../../glsl/mpv.glsl'),
  },
)
