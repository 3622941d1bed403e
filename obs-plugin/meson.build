obs_dep = dependency(
  'libobs',
  version: '>= 28',
  include_type: 'system',
  required: get_option('obs'),
)
if not obs_dep.found()
  subdir_done()
endif

# OBS searches only its own prefix, so the default prefix uses that.
obs_plugin_dir = get_option('libdir') / 'obs-plugins'
if get_option('prefix') == '/usr/local'
  obs_plugin_dir = obs_dep.get_variable('libdir') / 'obs-plugins'
endif

obs_effect = custom_target(
  input: 'devignette.effect',
  output: 'devignette.effect.inc',
  command: [
    find_program('assemble-effect'),
    '@INPUT@',
    meson.project_source_root() / 'glsl',
    meson.get_compiler('c').cmd_array(),
  ],
  capture: true,
  depend_files: ['../glsl/curve.glsl', '../glsl/kernel.glsl', '../glsl/passes.glsl'],
)

obs_module = shared_module(
  'obs-devignette',
  'unity.cc',
  obs_effect,
  dependencies: [devignette_dep, obs_dep, dependency('threads')],
  gnu_symbol_visibility: 'inlineshidden',
  include_directories: top_folder,
  name_prefix: '',
  install: true,
  install_dir: obs_plugin_dir,
  install_rpath: library_rpath,
)
hosts += obs_module

# OBS reads the first only if the second is set. The module has no data files.
devenv.set('OBS_PLUGINS_PATH', meson.current_build_dir())
devenv.set('OBS_PLUGINS_DATA_PATH', meson.current_build_dir())
