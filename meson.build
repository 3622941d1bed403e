project(
  'devignette',
  ['c', 'cpp'],
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'c_std=c11', 'cpp_std=c++20', 'warning_level=2'],
)

add_project_arguments('-Wshadow', language: ['c', 'cpp'])

# What `meson devenv` and the tests need to find the fresh build. Each host adds to it.
devenv = environment()

subdir('core')
subdir('glsl')
subdir('cli')
subdir('filter')
subdir('gst-plugin')
subdir('player')
subdir('obs-plugin')

meson.add_devenv(devenv)

subdir('tests')
subdir('bench')
subdir('training')
