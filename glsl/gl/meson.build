shaders = configuration_data()
foreach name, file : {
  'cover': 'cover.vert',
  'curve': '../curve.glsl',
  'kernel': '../kernel.glsl',
  'passes': '../passes.glsl',
  'prelude': 'prelude.glsl',
  'reduce': 'reduce.frag',
  'shade': 'shade.frag',
}
  shaders.set(name, import('fs').read(file))
endforeach
configure_file(input: 'shaders.h.in', output: 'shaders.h', configuration: shaders)
