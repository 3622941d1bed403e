if not devignette_gl_dep.found()
  subdir_done()
endif

gl_test = executable(
  'gl-test',
  'gl_test.cc',
  'stage.cc',
  cpp_args: sample_args,
  dependencies: [
    core_test_support,
    epoxy_dep,
    gmock_dep,
    gtest_dep,
  ],
  link_with: devignette_gl_lib,  # Not devignette_gl_dep: the support holds the core already.
  override_options: 'optimization=1',
)

# Mesa is held to the oldest versions that are claimed. The last has only what ES 3.0 demands.
foreach name, env : {
  'gl-3.3': {'MESA_GL_VERSION_OVERRIDE': '3.3'},
  'gles-3.0': {'MESA_GLES_VERSION_OVERRIDE': '3.0'},
  'gles-3.0-half-floats': {
    'MESA_GLES_VERSION_OVERRIDE': '3.0',
    'MESA_EXTENSION_OVERRIDE': '-GL_OES_texture_float_linear -GL_EXT_color_buffer_float',
  },
}
  test(
    name,
    gl_test,
    env: env + {'LIBGL_ALWAYS_SOFTWARE': '1'},
    protocol: 'gtest',
    suite: 'glsl',
    timeout: 300,
  )
endforeach
