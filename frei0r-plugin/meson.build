have_frei0r = meson.get_compiler('c').has_header('frei0r.h', required: get_option('frei0r'))
if not have_frei0r
  subdir_done()
endif

version_parts = meson.project_version().split('.')

# Hosts search lib/frei0r-1, and no multiarch folder.
frei0r_plugin = shared_module(
  'devignette',
  'padding.c',
  'parameters.c',
  'plugin.c',
  'timeline.c',
  c_args: [
    '-D_POSIX_C_SOURCE=200809L',
    '-DVERSION_MAJOR=' + version_parts[0],
    '-DVERSION_MINOR=' + version_parts[1],
  ],
  dependencies: [devignette_dep, dependency('threads')],
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  name_prefix: '',
  install: true,
  install_dir: 'lib' / 'frei0r-1',
  install_rpath: library_rpath,
)
hosts += frei0r_plugin

# For MLT the variable replaces the usual folders, so the system's is named too.
devenv.prepend('FREI0R_PATH', meson.current_build_dir(), '/usr/lib/frei0r-1')
